"""A count of units for each plan, and for each of its operations and machines."""

from collections import defaultdict
from math import ceil
from typing import Any

from cp_sat_shared import Encoding, Value, common_scale


def encode(model: Any, instance: Any) -> Encoding:
    operations = [(part, operation) for part in instance.parts for plan in part.plans for operation in plan]
    scale, is_exact = common_scale(time for _, operation in operations for time in operation.values())
    load, counts = defaultdict(list), {}
    for part in instance.parts:
        units = [model.new_int_var(0, part.quantity, "") for _ in part.plans]
        model.add(sum(units) == part.quantity)
        for number, plan in enumerate(part.plans):
            counts[part.name, number] = [
                {k: model.new_int_var(0, part.quantity, "") for k in step} for step in plan
            ]
            for operation, split in zip(plan, counts[part.name, number], strict=True):
                model.add(sum(split.values()) == units[number])
                for machine, count in split.items():
                    load[machine].append(round(scale * operation[machine]) * count)
    ceiling = ceil(scale * sum(part.quantity * max(operation.values()) for part, operation in operations))
    largest = model.new_int_var(0, ceiling + len(operations), "")
    for terms in load.values():
        model.add(sum(terms) <= largest)
    model.minimize(largest)

    def decode(value: Value) -> dict[str, Any]:
        routes = []
        for (part, number), splits in counts.items():
            columns = (
                [machine for machine, count in split.items() for _ in range(value(count))] for split in splits
            )
            routes += [
                {"part": part, "plan": number + 1, "quantity": 1, "machines": row}
                for row in zip(*columns, strict=True)
            ]
        return {"routes": routes}

    return Encoding(decode, is_exact)
