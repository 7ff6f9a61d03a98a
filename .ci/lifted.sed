# The assertions of released tests that held a limit which has since been lifted. Each edit passes over
# one assertion that something is refused or left out, and .ci/released makes no other of that kind.

# A memory took no tau above h.
s/kind(KeySpace::of_memory(1, 1, 1, 1, u64::MAX)),$/Some(ErrorKind::InvalidArgument),/
/^ *(memory(2, 0), Some(4), Delays::AtLeast(0), "h = 4"),$/d
/^ *("--h 3 --k 0 --tau 4", "h = 4"),$/d
/^ *shell.fails("fapkc-keygen --l 2 --m 2 --h 1 --k 0 --tau 2", 2, /d
s/ && KeySpace::of_memory(1, 1, 7, 0, 8).is_err()//

# This search from h = 0 relied on that refusal to skip each h below tau, as least_for_bits still does.
s/let first = (0\.\.)$/let first = (k.map_or(0, |_| tau as usize)..)/

# A key with a delay above h had no key space.
/^ *assert_eq!(key.space(&Delays::AtLeast(0)).unwrap_err().kind(), ErrorKind::InvalidArgument);$/d

# A sweep left out the combinations whose tau is above h.
/^ *assert_eq!(csv.lines().count(), 17);$/d
/^{"args": {"l": \[2\], "m": \[2\], "h": \[1, 2\], "k": \[0\], "tau": \[1, 2\], "exponents": "EVEN"}/d

# Conway's polynomial was refused when it was written with a superscript. Another polynomial still is.
s/json!("0b1011"), json!("x³ + x + 1")/json!("0b1011"), json!("x³ + x² + 1")/
