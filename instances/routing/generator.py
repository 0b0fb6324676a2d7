"""Random job shops, in which plans may revisit a machine and run against each other."""

from random import Random

from pydantic import Field

from ..problems import Document
from ..records import PositiveCount, Record

_ORDERS_IN_A_RUN = 10_000


class Sizes(Record):
    """`plans`, `operations`, `alternatives` and `quantity` are the most that one part or operation gets."""

    parts: PositiveCount = Field(default=12, le=20_000)
    machines: PositiveCount = Field(default=8, le=2000)
    plans: PositiveCount = Field(default=2, le=10)
    operations: PositiveCount = Field(default=5, le=50)
    alternatives: PositiveCount = Field(default=3, le=50)
    quantity: PositiveCount = 10


def generate(sizes: Sizes, random: Random) -> Document:
    names = [f"M{number}" for number in range(1, sizes.machines + 1)]
    fewest_operations = min(2, sizes.operations)

    def operation() -> dict[str, int]:
        usual = random.randint(5, 60)
        able = random.sample(
            range(sizes.machines), random.randint(1, min(sizes.alternatives, sizes.machines))
        )
        return {names[machine]: round(usual * random.uniform(0.8, 1.25)) for machine in sorted(able)}

    def plan() -> list[dict[str, int]]:
        return [operation() for _ in range(random.randint(fewest_operations, sizes.operations))]

    parts = [
        {
            "name": f"P{number}",
            "quantity": random.randint(1, sizes.quantity),
            "plans": [plan() for _ in range(random.randint(1, sizes.plans))],
        }
        for number in range(1, sizes.parts + 1)
    ]
    # Orders come about as fast as a shop with no blocking could make them.
    interval = float(f"{30 * (fewest_operations + sizes.operations) / 2 / sizes.machines:.2g}")
    return {
        "machines": [{"name": name} for name in names],
        "parts": parts,
        "arrival_interval": interval,
        "horizon": round(interval * _ORDERS_IN_A_RUN),
        "warm_up": round(interval * _ORDERS_IN_A_RUN / 10),
    }
