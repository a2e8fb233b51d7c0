//! Reads a crate's modules, and the paths that each of them names.

use std::collections::{BTreeMap, BTreeSet};

use crate::tokens::{item_length, tokens};

/// The segments of a path. A glob's last is `*`.
pub type Path = Vec<String>;

/// A crate's modules by their paths from its root.
pub type Modules = BTreeMap<Path, Module>;

/// Gives the text of a file under the crate's `src`.
pub type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

#[derive(Default)]
pub struct Module {
    pub file: String,
    pub imports: Vec<Import>,
    /// The paths and lone names outside `use` declarations.
    pub paths: BTreeSet<Path>,
    /// The names of the items that it defines.
    pub items: BTreeSet<String>,
}

pub struct Import {
    pub name: String,
    pub path: Path,
    pub is_re_export: bool,
}

const ITEMS: [&str; 7] = ["const", "enum", "fn", "static", "struct", "trait", "type"];

pub fn read(files: Files) -> Modules {
    let mut modules = Modules::new();
    read_file(["lib.rs".into(), "main.rs".into()], &[], files, &mut modules);
    modules
}

fn read_file(candidates: [String; 2], path: &[String], files: Files, modules: &mut Modules) {
    let found = candidates.iter().find_map(|file| Some((file, files(file)?)));
    let (file, source) = found.unwrap_or_else(|| panic!("neither of {candidates:?} exists"));
    read_module(&tokens(&source), file, path, files, modules);
}

fn read_module(mut rest: &[&str], file: &str, path: &[String], files: Files, all: &mut Modules) {
    let mut module = Module { file: file.into(), ..Module::default() };
    let child = |name: &str| [path, &[name.into()]].concat();
    let (mut depth, mut after_pub) = (0, false);
    while !rest.is_empty() {
        let is_re_export = std::mem::replace(&mut after_pub, rest[0] == "pub");
        let length = match *rest {
            ["#", "[", "cfg", "(", "test", ")", "]", ..] => item_length(rest),
            ["pub", "(", ..] => 2 + item_length(&rest[2..]) + 1,
            ["mod", name, ";", ..] => {
                let stem = child(name).join("/");
                let candidates = [format!("{stem}.rs"), format!("{stem}/mod.rs")];
                read_file(candidates, &child(name), files, all);
                3
            }
            ["mod", name, "{", ..] => {
                let length = item_length(rest);
                read_module(&rest[3..length - 1], file, &child(name), files, all);
                length
            }
            ["use", next, ..] if next != "<" => {
                let length = item_length(rest);
                module.imports.extend(imports(&rest[1..length], is_re_export));
                length
            }
            // A field or a method is no path. The two dots of a range are taken together.
            [".", _, ..] => 2,
            [first, ..] => {
                depth += i32::from(first == "{") - i32::from(first == "}");
                if depth == 0 && ITEMS.contains(&first) {
                    module.items.extend(rest.get(1).map(|&name| name.into()));
                }
                let is_segment = |pair: &&[&str]| matches!(pair, ["::", name] if *name != "<");
                let length = 1 + 2 * rest[1..].chunks(2).take_while(is_segment).count();
                module.paths.insert(rest[..length].iter().step_by(2).map(|&s| s.into()).collect());
                length
            }
            [] => unreachable!(),
        };
        rest = &rest[length..];
    }
    all.insert(path.into(), module);
}

/// The leaves of a `use` tree.
fn imports(tree: &[&str], is_re_export: bool) -> Vec<Import> {
    let (mut leaves, mut path, mut prefixes) = (Vec::new(), Path::new(), vec![0]);
    let mut alias = None;
    let mut tokens = tree.iter().copied();
    while let Some(token) = tokens.next() {
        match token {
            "::" => {}
            "as" => alias = tokens.next(),
            "{" => prefixes.push(path.len()),
            "," | "}" | ";" => {
                if path.len() > prefixes[prefixes.len() - 1] {
                    path.pop_if(|last| last == "self");
                    let name = alias.take().unwrap_or(&path[path.len() - 1]).into();
                    leaves.push(Import { name, path: path.clone(), is_re_export });
                }
                prefixes.pop_if(|_| token == "}");
                path.truncate(prefixes[prefixes.len() - 1]);
            }
            segment => path.push(segment.into()),
        }
    }
    leaves
}
