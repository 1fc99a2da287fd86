"""A few records and typical parameters for any kernel in the registry."""

import shlex

_RECORDS = {
    "sequences": [
        "GATTACAGATCCGTAGGCTAAC",
        "GATCACATATCCGTAGGCTAAC",
        "GATTACAGATCCGTNGGCTTTT",
        "CCGTAGGCTAACGATTACAGAT",
        "TTTTACAGATCCGTAGGCGCGC",
        "GATTACAGATCCGTAGGCTAAG",
    ],
    "proteins": [
        "MKVLAWHEAGDRTCPLLYE",
        "MKVIAWHEAGERTCPLLYE",
        "MKVLAWHXAGDRTCPNNQF",
        "DRTCPLLYEMKVLAWHEAG",
        "SSQFAWHEAGDRTCGILKW",
        "MKVLAWHEAGDRTCPLLYD",
    ],
    "trees": [
        "(S (N a b) (V a))",
        "(S (V a) (N b a))",
        "(S (N a b) (V (N a b) c))",
        "(V (N a b) c)",
        "(T (V a) (W d (N a b)))",
        "(S (N a b) (V d))",
    ],
    "graphs": [
        {"nodes": list(nodes), "edges": [[i, i + 1, bond] for i, bond in enumerate(bonds)]}
        for nodes, bonds in [
            ("CCO", "--"),
            ("CCOC", "-=-"),
            ("OCN", "=-"),
            ("CC", "-"),
            ("SCCO", "---"),
            ("NCCO", "#--"),
        ]
    ],
    "reactions": [
        f"[CH3:1][{a}:2].[{b}:3]>>[CH3:1][{b}:3].[{a}:2]"
        for a, b in [("Cl", "Br"), ("Br", "I"), ("F", "Cl"), ("I", "Br"), ("Cl", "I"), ("F", "I")]
    ],
}
_RECORDS["profiles"] = [
    [
        [70 * (one == letter) + 30 * (one == "S") for one in "ARNDCQEGHILKMFPSTWYV"]
        for letter in text
    ]
    for text in (protein.replace("X", "A") for protein in _RECORDS["proteins"])
]


def sample_records(kernel):
    if kernel.name == "local-alignment":
        return _RECORDS["proteins"]
    return _RECORDS["reactions" if "reaction" in kernel.name else kernel.takes]


def sample_params(kernel):
    """The parameters of the kernel's own example."""
    words = shlex.split(kernel.example)
    return {
        one.name: True if one.type is bool else one.convert(words[words.index(one.flag) + 1])
        for one in kernel.parameters()
        if one.flag in words
    }
