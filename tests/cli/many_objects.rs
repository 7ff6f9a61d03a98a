//! What `inspect` remembers from one object to the next must not change what it says of either.

use serde_json::{Value, json};

use crate::Shell;

/// A shift register of `minimal_n` states, beside states that no output shows.
fn register(q: u32, l: usize, n: usize, minimal_n: usize) -> Value {
    let matrix = |rows: usize, cols: usize, is_one: &dyn Fn(usize, usize) -> bool| {
        Vec::from_iter((0..rows).map(|i| Vec::from_iter((0..cols).map(|j| u8::from(is_one(i, j))))))
    };
    json!({
        "q": q,
        "A": matrix(n, n, &|i, j| j == i + 1 && j < minimal_n),
        "B": matrix(n, l, &|i, _| i + 1 == minimal_n),
        "C": matrix(1, n, &|_, j| j == 0),
        "D": matrix(1, l, &|_, _| false),
    })
}

#[test]
fn each_object_has_the_class_size_that_it_has_alone() {
    let shell = Shell::new();
    // Each differs from the one before in one of the four numbers on which a class size depends.
    let shapes = [(2, 1, 3, 2), (3, 1, 3, 2), (3, 2, 3, 2), (3, 2, 4, 2), (3, 2, 4, 3)];
    let objects = shapes.map(|(q, l, n, minimal_n)| register(q, l, n, minimal_n).to_string());
    let alone = objects.each_ref().map(|object| {
        shell.write("one", object);
        shell.json("fapkc-keygen inspect one --format json")
    });
    assert!(alone.windows(2).all(|two| two[0]["class_size"] != two[1]["class_size"]));
    shell.write("all", objects.join("\n"));
    assert_eq!(shell.json_lines("fapkc-keygen inspect all --format json"), alone);
}

#[test]
fn a_repeat_names_the_first_of_its_class() {
    let shell = Shell::new();
    let [a, b, larger_b] = [(1, 1), (2, 2), (3, 2)].map(|(n, least)| register(2, 1, n, least));
    shell.write("first", format!("{a}\n{b}\n{larger_b}\n{b}"));
    shell.write("second", format!("{larger_b}\n{a}"));
    let report = shell.ok("fapkc-keygen inspect first second").stdout;
    let repeats = report.lines().filter_map(|line| line.trim().strip_prefix("equivalent"));
    assert_eq!(
        Vec::from_iter(repeats.map(str::trim)),
        ["to object 2", "to object 2", "to first, object 2", "to first"]
    );
    assert!(report.contains("6 transducers in 2 classes"), "{report}");
}

#[test]
fn a_key_after_a_plain_transducer_is_still_warned_of_once_in_each_file() {
    let shell = Shell::with_key();
    shell.write("plain", register(2, 1, 1, 1).to_string());
    let ran = shell
        .ok("cat plain key.json key.json > a; cp a b; chmod 644 a b; fapkc-keygen inspect a b");
    assert_eq!(ran.stderr.matches("others can read").count(), 2, "{}", ran.stderr);
}
