"""Sparse linear programs, solved exactly: flows on a grid of depots that share their capacities."""

import random

from .processes import certified, header, row


def transport(variables: int) -> str:
    chance, depots = random.Random(variables), variables // 5
    routes = {f"x{k}": (k % depots, (k + chance.randrange(30)) % depots) for k in range(variables)}
    sent: list[list[str]] = [[] for _ in range(depots)]
    received: list[list[str]] = [[] for _ in range(depots)]
    for name, (source, target) in routes.items():
        sent[source].append(name)
        received[target].append(f"0.{chance.randint(80, 99)}*{name}")
    lines = [f"{' + '.join(names)} <= {chance.randint(60, 120)}" for names in sent]
    lines += [f"{' + '.join(terms)} >= {chance.randint(2, 11)}" for terms in received if terms]
    lines += [f"{name} >= 0" for name in routes]
    return "\n".join([" + ".join(f"{chance.randint(1, 50)}*{name}" for name in routes), "subject to", *lines])


if __name__ == "__main__":
    header("variables", "`bound` s", "gap", "peak MB", "`verify` s", "certificate kB")
    for count in (500, 5000):
        done = certified(transport(count))
        row(
            *(f"{count:,}", f"{done.search.seconds:.1f}", f"{done.gap:.0e}" if done.gap else 0),
            *(f"{done.search.megabytes:.0f}", f"{done.check.seconds:.2f}", f"{done.kilobytes:,.0f}"),
        )
