"""The manual's code blocks. Run as a module, this fills in its tables of parameters from the catalog."""

import re
from pathlib import Path

from grisaille import catalog

CHECKOUT = Path(__file__).resolve().parents[1]
METHODS_PAGE = CHECKOUT / "docs/methods.md"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (CHECKOUT / page).read_text(encoding="utf-8"), re.S | re.M)


def with_current_parameters(page):
    def described(match):
        method = catalog.method(match[1])
        rows = "".join(
            f"| `{one.name}` | {one.caption} | {one.allowed} | {_default(one)} | {one.tooltip} |\n"
            for one in method.parameters
            if one not in catalog.FOR_DEVICES or method.id == catalog.DEFAULT_METHOD
        )
        table = f"| parameter | label | values | default | meaning |\n|--|--|--|--|--|\n{rows}"
        return f"<!-- {method.id} -->\n`{method.id}`. {method.citation}\n\n{table}<!-- end -->"

    return re.sub(r"<!-- (\w+) -->\n.*?<!-- end -->", described, page, flags=re.S)


def _default(parameter):
    return {"False": "off", "True": "on", "()": "none"}.get(str(parameter.default), parameter.default)


if __name__ == "__main__":
    METHODS_PAGE.write_text(with_current_parameters(METHODS_PAGE.read_text(encoding="utf-8")), encoding="utf-8")
