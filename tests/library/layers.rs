//! Holds the tables of layers in `docs/architecture.md` against the paths in the code.

use std::{
    fs,
    path::{Path, PathBuf},
};

fn in_project(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// The modules in the first column of the table for `folder`, from the top.
fn layers(folder: &str) -> Vec<String> {
    let page = fs::read_to_string(in_project("docs/architecture.md")).unwrap();
    let table = page.split_once(&format!("| in `{folder}` |")).unwrap().1;
    let rows = table.lines().skip(2).take_while(|line| line.starts_with('|'));
    let names = rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2));
    names.map(|name| name.trim_end_matches('/').trim_end_matches(".rs").into()).collect()
}

/// The source files at `path`, but for those that hold only tests.
fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.ends_with("tests.rs") || path.ends_with("worked_example.rs") => vec![],
        Err(_) => vec![path.into()],
    }
}

/// The first name of each path that starts with `crate::`, outside comments and tests.
fn modules_used(file: &Path) -> Vec<String> {
    let text = fs::read_to_string(file).unwrap();
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code = String::from_iter(lines.filter(|line| !line.trim_start().starts_with("//")));
    let name = |path: &str| {
        String::from_iter(
            path.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_'),
        )
    };
    let mut names = Vec::new();
    for path in code.split("crate::").skip(1) {
        names.push(name(path));
        // In a group, a path starts after the opening brace and after each comma of that group.
        let mut depth = 0;
        for (index, character) in path.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => names.push(name(&path[index + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

#[test]
fn each_layer_uses_only_those_above_it() {
    for (folder, roots) in [("src/", &["bin", "lib"][..]), ("src/bin/fapkc-keygen/", &["main"])] {
        let (layers, mut uses) = (layers(folder), 0);
        for entry in fs::read_dir(in_project(folder)).unwrap() {
            let path = entry.unwrap().path();
            let module = path.file_stem().unwrap().to_str().unwrap();
            if roots.contains(&module) {
                continue;
            }
            let place = layers.iter().position(|layer| layer == module);
            let allowed = &layers[..=place.unwrap_or_else(|| panic!("{module} is in no layer"))];
            for file in sources(&path) {
                for used in modules_used(&file) {
                    assert!(allowed.contains(&used), "{} uses {used}", file.display());
                    uses += 1;
                }
            }
        }
        assert!(uses > 30, "only {uses} paths were found in {folder}");
    }
}
