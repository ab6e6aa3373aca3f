"""How learning's time and memory grow with ten times the stages, beside the model's own.

    python benchmarks/plain/scaling.py

The model's own cost is that of one beam pass of width 64. Learning's is what its twelve sweeps and
their scouts add to such a pass. Each figure comes from a process of its own.
"""

import resource
from concurrent.futures import ProcessPoolExecutor

from compare import HERE, SIZES

import hcp

MODELS = ("salesman", "setups", "packing", "cut")


def cost(name, size, guide):
    """Seconds, and the megabytes by which the process's peak grew."""
    model = HERE / f"{name}.py"
    instance = hcp.generate(model, size, 1)
    hcp.solve(model, instance, beam_width=1)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    seconds = hcp.solve(model, instance, beam_width=64, guide=guide).seconds
    return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1000


def main():
    print("| model | stages | a pass, ms | learning, in passes | learning, MB |\n|" + " --- |" * 5)
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for name in MODELS:
            for size in (SIZES[name], 10 * SIZES[name]):
                costs = [pool.submit(cost, name, size, guide) for guide in ("bound", "learned")]
                (plain, own), (learned, memory) = (each.result() for each in costs)
                cells = f"{1000 * plain:.1f} | {learned / plain - 1:.0f} | {memory - own:.1f}"
                print(f"| {name} | {size} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
