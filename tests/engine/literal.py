"""Slow, literal readings of the papers, in float64. They share nothing with the product but the Coloroid figures.

Each takes encoded RGB in 0..1 and returns L*.
"""

import numpy as np
from scipy import ndimage, sparse
from scipy.interpolate import RegularGridInterpolator
from scipy.sparse.linalg import spsolve

from grisaille.color import coloroid_figures as figures

MATRIX = np.array([[0.412456, 0.357576, 0.180438], [0.212673, 0.715152, 0.072175], [0.019334, 0.119192, 0.950304]])
WHITE = MATRIX.sum(axis=1)


def decode(value):
    return np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)


def xyz(rgb):
    return decode(rgb) @ MATRIX.T


def _f(t):
    return np.where(t > (6 / 29) ** 3, np.cbrt(t), t / (3 * (6 / 29) ** 2) + 4 / 29)


def lab(rgb):
    x, y, z = np.moveaxis(_f(xyz(rgb) / WHITE), -1, 0)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)


def unit(stored):
    stored = np.asarray(stored)
    return stored / np.iinfo(stored.dtype).max if stored.dtype.kind == "u" else stored.astype(float)


def lightness(gray):
    return 116 * _f(decode(unit(gray))) - 16


def apparent_lightness(rgb, predictor="vac", adapting_luminance=20):
    light, a, b = np.moveaxis(lab(rgb), -1, 0)
    if predictor == "fairchild":
        hue = np.degrees(np.arctan2(b, a))
        return light + (2.5 - 0.025 * light) * (0.116 * abs(np.sin(np.radians(hue - 90) / 2)) + 0.085) * np.hypot(a, b)

    def uv(color):
        total = np.maximum(color @ [1, 15, 3], 1e-12)
        return np.array([4 * color[..., 0] / total, 9 * color[..., 1] / total])

    u, v = (channel - white for channel, white in zip(uv(xyz(rgb)), uv(WHITE)))
    t = np.arctan2(v, u)
    q = -0.01585 - 0.03017 * np.cos(t) - 0.04556 * np.cos(2 * t) - 0.02667 * np.cos(3 * t) - 0.00295 * np.cos(4 * t)
    q += 0.14592 * np.sin(t) + 0.05084 * np.sin(2 * t) - 0.01900 * np.sin(3 * t) - 0.00764 * np.sin(4 * t)
    k_br = 0.2717 * (6.469 + 6.362 * adapting_luminance**0.4495) / (6.469 + adapting_luminance**0.4495)
    return light + ({"vac": -0.1340, "vcc": -0.8660}[predictor] * q + 0.0872 * k_br) * 13 * np.hypot(u, v) * light


def _blur(plane):
    kernel = np.array([1, 4, 6, 4, 1]) / 16
    return ndimage.convolve(plane, np.outer(kernel, kernel), mode="mirror")


def _expand(plane, shape):
    spread = np.zeros(shape)
    spread[::2, ::2] = plane
    return 4 * _blur(spread)


def _laplacian_pyramid(plane):
    bands = []
    for _ in range(4):
        smaller = _blur(plane)[::2, ::2]
        bands.append(plane - _expand(smaller, plane.shape))
        plane = smaller
    return bands


def apparent(rgb, predictor="vac", adapting_luminance=20, p=0.5, k1=0.5, k2=0.5, k3=0, k4=0):
    gray = np.clip(apparent_lightness(rgb, predictor, adapting_luminance), 0, 100)
    h, *color = map(_laplacian_pyramid, [gray, *np.moveaxis(lab(rgb), -1, 0)])
    total = None
    for level, k in reversed(list(enumerate([k1, k2, k3, k4]))):
        contrast = np.sqrt(sum(channel[level] ** 2 for channel in color))
        term = k * np.sign(h[level]) * contrast**p * abs(h[level]) ** (1 - p)
        total = term if total is None else term + _expand(total, term.shape)
    return np.clip(gray + total, 0, 100)


def _least_squares(size, first, second, wanted):
    """g with g[first] - g[second] nearest to `wanted`, and mean 0."""
    rows = np.arange(len(wanted))
    ones = np.ones(len(wanted))
    system = sparse.csr_matrix((np.r_[ones, -ones], (np.r_[rows, rows], np.r_[first, second])), (len(rows), size))
    solution = np.r_[0, spsolve((system.T @ system)[1:, 1:].tocsc(), (system.T @ wanted)[1:])]
    return solution - solution.mean()


def color2gray(rgb, theta=45, alpha=10, radius=0):
    color = lab(rgb).reshape(-1, 3)
    row, column = np.indices(rgb.shape[:2]).reshape(2, -1)
    apart = np.maximum(abs(row[:, None] - row), abs(column[:, None] - column))
    i, j = np.nonzero((apart > 0) & (apart <= (radius or np.inf)))
    d_l, d_a, d_b = (color[i] - color[j]).T
    crunch = alpha * np.tanh(np.hypot(d_a, d_b) / alpha)
    toward = d_a * np.cos(np.radians(theta)) + d_b * np.sin(np.radians(theta)) >= 0
    delta = np.where(abs(d_l) > crunch, d_l, np.where(toward, crunch, -crunch))
    return np.clip(_least_squares(len(color), i, j, delta) + color[:, 0].mean(), 0, 100).reshape(rgb.shape[:2])


def decolorize(rgb, effect=0.5, scale=0, noise=0.001):
    height, width = rgb.shape[:2]
    ypq = rgb @ np.array([[0.298936, 0.587043, 0.114021], [0.5, 0.5, -1], [1, -1, 0]]).T
    deviation = (scale or np.sqrt(2 * min(height, width))) * np.sqrt(2 / np.pi)
    where = np.indices((height, width)) + np.random.default_rng(1).normal(0, deviation, (2, height, width))

    def less_partner(image):
        planes = np.moveaxis(image, -1, 0)
        return np.stack([plane - ndimage.map_coordinates(plane, where, order=0, mode="mirror") for plane in planes])

    d_y, d_p, d_q = less_partner(ypq)
    distance = np.linalg.norm(less_partner(rgb), axis=0)
    lost = np.where(distance > 0, 1 - abs(d_y) / 0.668568 / np.maximum(distance, 1e-12), 0)
    y, p, q = np.moveaxis(ypq, -1, 0)
    c = p * (lost * np.sign(d_y) * d_p).sum() + q * (lost * np.sign(d_y) * d_q).sum()
    u = y + effect * c / np.quantile(abs(c), 1 - noise, method="hazen")
    u_low, u_high = np.quantile(u, [noise, 1 - noise], method="hazen")
    low, high = (1 - effect) * np.quantile(y, [noise, 1 - noise], method="hazen") + [0, effect]
    bound = effect * np.hypot(p, q) / 1.118034
    return lightness(np.clip(np.clip(low + (u - u_low) * (high - low) / (u_high - u_low), y - bound, y + bound), 0, 1))


def _right_and_down(shape):
    index = np.arange(shape[0] * shape[1]).reshape(shape[:2])
    return np.r_[index[:, :-1].ravel(), index[:-1].ravel()], np.r_[index[:, 1:].ravel(), index[1:].ravel()]


def contrast(rgb, sigma=0.02, iterations=15):
    x, y = _right_and_down(rgb.shape)
    colors = rgb.reshape(-1, 3)
    r, g, b = colors.T
    monomials = np.stack([r, g, b, r * g, r * b, g * b, r * r, g * g, b * b], axis=1)
    differences = monomials[x] - monomials[y]
    delta = np.linalg.norm(lab(colors[x]) - lab(colors[y]), axis=1) / 100
    order = (colors[x] - colors[y] >= 0.05).all(axis=1) * 1.0 - (colors[y] - colors[x] >= 0.05).all(axis=1)
    weights = np.array([0.33] * 3 + [0] * 6)
    for _ in range(iterations):
        sign = np.where(order != 0, order, np.tanh(differences @ weights * delta / sigma**2))
        weights = np.linalg.lstsq(differences, sign * delta, rcond=None)[0]
    gray = monomials @ weights
    return lightness(rgb.min() + (gray - gray.min()) / np.ptp(gray) * np.ptp(rgb)).reshape(rgb.shape[:2])


def coloroid(color):
    """φ, T, T_rel and V of one color."""
    pages = np.array(figures.HUE_PAGES)
    tristimulus = 100 * xyz(color)
    luminance = tristimulus[1]
    if np.ptp(color) == 0:
        return 0, 0, 0, 10 * np.sqrt(luminance)
    dx, dy = (tristimulus / tristimulus.sum() - WHITE / WHITE.sum())[:2]
    phi = np.degrees(np.arctan2(dy, dx))
    x, y, limit_y, t_m, v_m = (np.interp(phi, pages[:, 1], pages[:, n], period=360) for n in range(2, 7))
    limit = np.array([x, y, 1 - x - y]) * limit_y / y
    t = 100 * np.linalg.lstsq(np.stack([100 * WHITE, limit], axis=1), tristimulus, rcond=None)[0][1]
    y_m = v_m**2 / 100
    t_max = t_m * luminance / y_m if luminance < y_m else t_m * (100 - luminance) / (100 - y_m)
    return phi, t, min(5, 5 * t / t_max), 10 * np.sqrt(luminance)


def _coloroid_gradient(colors, first, second, strength):
    phi, _, relative, v = np.array([coloroid(color) for color in colors]).T
    basic = np.array([58.040, 32.898, 5.533, -46.209, -116.628, -174.503, 103.890])
    knots, turned = np.r_[(basic[0] - basic) % 360, 360], (basic[0] - phi) % 360
    around = [*range(7), 0]
    hue = RegularGridInterpolator((knots, knots), np.array(figures.HUE_CHANGE)[np.ix_(around, around)])
    table = np.pad(np.array(figures.SATURATION_CHANGE)[around], [(0, 0), (1, 1), (1, 0)])
    s = RegularGridInterpolator((knots, [0, 45, 65, 85, 100.001], range(6)), table)(np.c_[turned, v, relative])
    u = np.where(2 * relative < 1, relative, np.sqrt(2 * relative) - 0.5)
    h = hue(np.c_[turned[first], turned[second]]) * np.sqrt(u[first] * u[second])
    return v, v[second] - v[first] + strength * (0.146095 * h + 0.113681 * (s[second] - s[first]))


def corrected_and_integrated(across, down):
    """Neumann's algorithms 1 and 2. Loops that share no edge are corrected together."""
    across, down = across.copy(), down.copy()
    checkerboard = np.indices((len(down), across.shape[1])).sum(axis=0) % 2
    worst = np.inf
    while worst > 1e-5:
        worst = 0
        for parity in (0, 1):
            error = (across[:-1] + down[:, 1:] - down[:, :-1] - across[1:]) * (checkerboard == parity)
            worst = max(worst, abs(error).max())
            step = error / 4 * 1.8
            across[:-1] -= step
            down[:, 1:] -= step
            down[:, :-1] += step
            across[1:] += step
    return np.c_[np.r_[0, down[:, 0].cumsum()], across].cumsum(axis=1)


def adaptive(rgb, formula="lab", weight_a=0.25, weight_b=0.33, strength=3, stretch=False):
    height, width = rgb.shape[:2]
    first, second = _right_and_down(rgb.shape)
    colors = rgb.reshape(-1, 3)
    if formula == "lab":
        weighted = lab(colors) * [1, weight_a, weight_b]
        own, gradient = weighted[:, 0], np.cbrt(((weighted[second] - weighted[first]) ** 3).sum(axis=1))
    else:
        own, gradient = _coloroid_gradient(colors, first, second, strength)
    across, down = np.split(gradient, [height * (width - 1)])
    gray = corrected_and_integrated(across.reshape(height, -1), down.reshape(-1, width))
    gray = 100 * (gray - gray.min()) / np.ptp(gray) if stretch else np.clip(gray - gray.mean() + own.mean(), 0, 100)
    return gray if formula == "lab" else 116 * _f((gray / 100) ** 2) - 16
