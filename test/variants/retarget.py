"""Translates one part of the AVX-512 runtime to AVX2: retarget.py LLVM_TOOLS BITCODE NAME.

Writes NAME.bc and NAME.o, which stand in for the AVX2 part of that name and keep their eight lanes.
LLVM splits each wide operation in two by itself, except those that name an instruction.
"""

import re
import subprocess
import sys

EXTREME = re.compile(r"llvm\.x86\.avx512\.(max|min)\.pd\.512")
LOW, HIGH, BOTH = (
    f"<{len(lanes)} x i32> <{', '.join(f'i32 {lane}' for lane in lanes)}>"
    for lanes in (range(4), range(4, 8), range(8))
)


def in_halves(extreme):
    half = f"<4 x double> @llvm.x86.avx.{extreme}.pd.256"
    return f"""
define internal <8 x double> @{extreme}_in_halves(<8 x double> %a, <8 x double> %b, i32 %exceptions)
    alwaysinline strictfp "target-features"="+avx" {{
  %a.low = shufflevector <8 x double> %a, <8 x double> poison, {LOW}
  %b.low = shufflevector <8 x double> %b, <8 x double> poison, {LOW}
  %a.high = shufflevector <8 x double> %a, <8 x double> poison, {HIGH}
  %b.high = shufflevector <8 x double> %b, <8 x double> poison, {HIGH}
  %low = call {half}(<4 x double> %a.low, <4 x double> %b.low) strictfp
  %high = call {half}(<4 x double> %a.high, <4 x double> %b.high) strictfp
  %both = shufflevector <4 x double> %low, <4 x double> %high, {BOTH}
  ret <8 x double> %both
}}
"""


def retarget(module):
    extremes = sorted(set(EXTREME.findall(module)))
    module = re.sub(rf"^declare .*@{EXTREME.pattern}.*$", "", module, flags=re.M)
    module = EXTREME.sub(r"\1_in_halves", module) + "".join(map(in_halves, extremes))
    if others := sorted(set(re.findall(r"llvm\.x86\.avx512[\w.]+", module))):
        sys.exit(f"retarget.py needs an AVX2 form of {', '.join(others)}")
    module = re.sub(r",\+(avx512\w+|evex512|f16c)", "", module)
    return module.replace("abound_table_avx512_", "abound_table_avx2_")


def main(tools, bitcode, name):
    def run(tool, *arguments, text=None):
        return subprocess.check_output([f"{tools}/{tool}", *arguments], input=text, text=True)

    module = retarget(run("llvm-dis", bitcode, "-o", "-"))
    run("opt", "-passes=always-inline", "-o", f"{name}.bc", text=module)
    # Only the results of this code matter, and optimising it would take several times as long.
    run("llc", "-O0", "-relocation-model=pic", "-filetype=obj", f"{name}.bc", "-o", f"{name}.o")
    run("llvm-objcopy", f"--keep-global-symbol=abound_table_{name}", f"{name}.o")


if __name__ == "__main__":
    main(*sys.argv[1:])
