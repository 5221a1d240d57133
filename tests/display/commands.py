"""Every command that prints a table, on a day at JFK and on a street with twelve stalls."""

import random

from exactcake import Instance, allocate, example, save

AWKWARD = [
    "=1+1",
    '[red] *a_$b$ & \\y {z} 5% #1 ~2 ^ <|> "q" --',
    "山田商店",
    "Ёлка",
    "Zoë Groß-Łąka",
    "W" * 60,
    "The Honourable Company of Fishmongers and Allied Trades of the Lower Town",
]
COMMANDS = [
    f"{command} {where}"
    for where in ("--example jfk", "twelve.json")
    for command in (
        "mms",
        "allocate",
        "allocate --shape pie",
        "allocate --rule envy-free",
        "allocate --rule approx-mms --epsilon 1/8 --explain",
        "feasible --demands 1/20",
        "compare --epsilon 1/50",
        "compare --epsilon 1/50 --shape pie",
        "protocol even-paz --separation 0 --time-limit 60",
    )
] + [
    "allocate --example jfk --rule utilitarian",
    "allocate --example jfk --rule leximin",
    "allocate --example street-fair --rule least-waste",
    "best-ratio --example figure-4 --pieces 2",
    "curve --example jfk --agent Envoy",
    "mms --example street-fair --method appendix-a --trace",
    "assess --example jfk result.json",
    "verify --example jfk 3.1 3.6 5.5",
    "sweep 3.8 equitable-is-mms --count 10",
    "hunt pie-ratio",
    "paper",
    "allocate awkward.json --rule envy-free",
    "allocate dates.csv --separation 2h --rule balanced",
]


def write_files(folder):
    rng = random.Random(1)
    stalls = {f"Stall number {i}": rng.choices(range(1, 10), k=12) for i in range(1, 13)}
    save(Instance(stalls, "1/10"), folder / "twelve.json")
    save(
        Instance({name: [1, j, 2] for j, name in enumerate(AWKWARD)}, "1/10"),
        folder / "awkward.json",
    )
    save(allocate(example("jfk")), folder / "result.json")
    days = "".join(f"2031-03-{day}T00:00+01:00,{day % 7},{day % 3}\n" for day in range(10, 20))
    (folder / "dates.csv").write_text("time,Ann,Ben\n" + days)
