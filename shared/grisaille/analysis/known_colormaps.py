"""Colormaps in wide use, each as evenly spaced colors from its lowest value to its highest.

The figures are those of Matplotlib 3, which credits viridis, plasma, inferno and magma to Smith, van der Walt and
Firing; cividis to Nuñez, Anderton and Renslow; turbo to Mikhailov; coolwarm to Moreland; and those with capitals to
Cynthia Brewer's ColorBrewer.
"""

STOPS = {
    "viridis": "440154 48186a 472d7b 424086 3b528b 33638d 2c728e 26828e 21918c 1fa088 28ae80 3fbc73 5ec962 84d44b "
    "addc30 d8e219 fde725",
    "plasma": "0d0887 4c02a1 7e03a8 aa2395 cc4778 e66c5c f89540 fdc527 f0f921",
    "inferno": "000004 0b0724 210c4a 3d0965 57106e 71196e 8a226a a32c61 bc3754 d24644 e45a31 f1731d f98e09 fcac11 "
    "f9cb35 f2ea69 fcffa4",
    "magma": "000004 140e36 3b0f70 641a80 8c2981 b73779 de4968 f7705c fe9f6d fecf92 fcfdbf",
    "cividis": "00224e 003170 2a3f6d 434e6c 575d6d 6a6c71 7d7c78 918b78 a59c74 bcae6c d2c060 e9d34e fee838",
    "gnuplot": "000000 39004f 510096 6301ce 7202f3 8004ff 8c07f3 970bce a11096 ab174f b42000 bd2a00 c63700 ce4600 "
    "d55700 dd6c00 e48300 eb9d00 f2ba00 f9db00 ffff00",
    "hot": "000000 ff0000 ffff00 ffffff",
    "YlGnBu": "ffffd9 edf8b1 c7e9b4 7fcdbb 41b6c4 1d91c0 225ea8 253494 081d58",
    "YlOrRd": "ffffcc ffeda0 fed976 feb24c fd8d3c fc4e2a e31a1c bd0026 800026",
    "RdBu": "67001f b2182b d6604d f4a582 fddbc7 f7f7f7 d1e5f0 92c5de 4393c3 2166ac 053061",
    "PuOr": "7f3b08 b35806 e08214 fdb863 fee0b6 f7f7f7 d8daeb b2abd2 8073ac 542788 2d004b",
    "coolwarm": "3b4cc0 6282ea 8db0fe b8d0f9 dddddd f5c4ad f49a7b de604d b40426",
    "seismic": "000066 0000ff ffffff ff0000 800000",
    "jet": "000080 0000ff 0080ff 00ffff 80ff80 ffff00 ff8000 ff0000 800000",
    "Matplotlib's jet": "000080 0000a4 0000c8 0000ec 0000ff 0020ff 0040ff 0060ff 0080ff 009fff 00bfff 00dffc 15ffe2 "
    "2effc9 48ffaf 62ff95 7bff7b 95ff62 afff48 c9ff2e e2ff15 fcf000 ffd200 ffb500 ff9700 ff7a00 ff5c00 ff3f00 ff2100 "
    "ec0400 c80000 a40000 800000",
    "turbo": "30123b 4040a2 466be3 4294ff 28bceb 18ddc2 32f298 6dfe62 a4fc3c cdec34 eecf3a fdac34 fb7e21 eb500e "
    "d02f05 a91601 7a0403",
    "rainbow": "8000ff 4062fa 00b4ec 40ecd4 80ffb4 bfec8e ffb462 ff6232 ff0000",
    "blue to red": "0000ff 00ffff 00ff00 ffff00 ff0000",
    "hsv": "ff0000 ffff00 00ff00 00ffff 0000ff ff00ff ff0000",
    "nipy_spectral": "000000 770088 880099 0000aa 0000dd 0077dd 0099dd 00aaaa 00aa88 009900 00bb00 00dd00 00ff00 "
    "bbff00 eeee00 ffcc00 ff9900 ff0000 dd0000 cc0000 cccccc",
    "Spectral": "9e0142 d53e4f f46d43 fdae61 fee08b ffffbf e6f598 abdda4 66c2a5 3288bd 5e4fa2",
    "RdYlGn": "a50026 d73027 f46d43 fdae61 fee08b ffffbf d9ef8b a6d96a 66bd63 1a9850 006837",
    "RdYlBu": "a50026 d73027 f46d43 fdae61 fee090 ffffbf e0f3f8 abd9e9 74add1 4575b4 313695",
}
