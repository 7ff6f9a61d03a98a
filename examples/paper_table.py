"""Redraws Table 6 of Amorim, Machiavelo and Reis, with exact values in place of estimates.

The paper is Statistical study on the number of injective linear finite transducers.
"""

import fapkc_keygen as fk

SIZES, DELAYS = range(1, 11), range(11)

records = fk.sweep(l=8, m=8, n=SIZES, tau=DELAYS, samples=0)
percent = {(record["n"], record["tau"]): record["injective_percent"] for record in records}

print("The tau-injective classes of size at most n, in percent, over GF(2) with l = m = 8")
print("n \\ tau" + "".join(f"{tau:7}" for tau in DELAYS))
for n in SIZES:
    print(f"{n:7}" + "".join(f"{percent[n, tau]:7.2f}" for tau in DELAYS))
