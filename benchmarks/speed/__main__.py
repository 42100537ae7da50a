import argparse

from threadpoolctl import threadpool_info, threadpool_limits

from benchmarks.speed import against_itself, against_peers, against_release, routes, whole_fits
from tvgl.engine.warmup import warm_up

SECTIONS = {
    "peers": against_peers.small_problems,
    "scaling": against_peers.scaling_curve,
    "latent": whole_fits.latent_model,
    "release-small": against_release.small_problems,
    "release-large": against_release.large_problems,
    "findings": against_release.findings,
    "search": against_release.search,
    "many": whole_fits.many_signals,
    "peak": against_itself.peak,
    "penalties": against_itself.penalties,
    "routes": routes.both_routes,
    "warm": against_itself.warm_starts,
    "workers": against_itself.workers,
    "length": against_itself.length,
}

parser = argparse.ArgumentParser(description="Time the solver. Run it on an idle machine.")
parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
parser.add_argument("--budget", type=float, default=20, help="seconds that a peer gets for a solve")
arguments = parser.parse_args()
warm_up()
print("BLAS kernels:", *{pool.get("architecture", "") for pool in threadpool_info()})
with threadpool_limits(1):
    for section in arguments.only:
        print(f"\n## {section}\n")
        SECTIONS[section](arguments.budget)
