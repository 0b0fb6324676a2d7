from itertools import permutations
from random import Random

import linewright as lw
from linewright.instances.sequencing.data import demands


def random_line(seed, units=None):
    """A small instance with a random choice of options. It may be infeasible."""
    random = Random(seed)
    names = ["A", "B", "C", "D"][: random.randint(1, 4) if units is None else 4]
    launched = random.choices(names, k=units or random.randint(1, 7))
    count = len(launched)

    def maybe(chance, **keys):
        return keys if random.random() < chance else {}

    def setups():
        return {a: {b: random.randint(0, 30) / 10 for b in names if random.random() < 0.8} for a in names}

    speed = random.choice([1, 1, 0.5, 2])
    models = [
        {"name": name, "demand": launched.count(name)}
        | maybe(0.3, variation_cost=random.choice([3, [random.randint(0, 4) for _ in launched]]))
        for name in names
    ]
    document = {
        "problem": "sequencing",
        "models": models,
        "conveyor_speed": speed,
        "stations": [
            {
                "name": f"S{number}",
                "length": speed * random.uniform(5, 14),
                "times": {name: random.uniform(3, 10) for name in names if random.random() < 0.9},
                "utility_cost": random.choice([0, 1, 1, 2.5]),
            }
            | maybe(0.2, setup_costs=setups())
            for number in range(random.randint(0, 3))
        ],
        "spacing": [
            {
                "models": random.sample(names, random.randint(1, len(names))),
                "max": random.randint(0, 2),
                "window": random.randint(1, 5),
                "cost": random.choice([1, 2.5]),
            }
            for _ in range(random.randint(0, 2))
        ],
    }
    terms = ("utility", "variation", "setup", "spacing")
    document |= maybe(0.7, setup_costs=setups()) | maybe(0.5, launch_interval=random.uniform(5, 8))
    document |= maybe(0.5, weights={term: random.choice([0, 0.3, 1, 2]) for term in terms})
    pins = random.sample(range(count), min(count, 2))
    document |= maybe(0.4, fixed=[{"position": i + 1, "model": launched[i - (seed % 7 == 0)]} for i in pins])
    if random.random() < 0.4:
        document["orders"] = [
            {"id": f"o{i}", "model": model} | maybe(0.4, latest=max(1, i + random.randint(0, 3)))
            for i, model in enumerate(launched)
        ]
    elif random.random() < 0.3 and not any(isinstance(m.get("variation_cost"), list) for m in models):
        document |= {"minimum_part_set": True, "fixed": []}
        for model in models:
            model["demand"] *= 3
        return lw.read(document)
    options = [{}, {"cyclic_setup": True}, {"previous": random.choices(names, k=random.randint(1, 4))}]
    return lw.read(document | random.choice(options))


def units_of(instance):
    return [name for name, demand in demands(instance).items() for _ in range(demand)]


def feasible_verdicts(instance):
    """Every feasible sequence, with its verdict."""
    checked = (
        (order, lw.check(instance, {"sequence": order})) for order in set(permutations(units_of(instance)))
    )
    return {
        order: verdict for order, verdict in sorted(checked, key=lambda pair: pair[0]) if verdict.feasible
    }


def optimum(instance):
    return min((verdict.objective for verdict in feasible_verdicts(instance).values()), default=None)
