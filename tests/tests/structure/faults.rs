//! Finds the circles among a crate's modules, and its imports through the root.

use std::collections::{BTreeMap, BTreeSet};
use std::slice::from_ref;

use crate::modules::{Module, Modules, Path};

/// For each module, those that it imports from, each with a file that does so.
type Graph<'a> = BTreeMap<Path, BTreeMap<Path, &'a str>>;

/// Re-exports are followed this far, which ends the search when two globs import each other.
const DEPTH: usize = 8;

pub fn find(modules: &Modules) -> Vec<String> {
    let (mut faults, mut graph) = (BTreeSet::new(), Graph::new());
    for (from, module) in modules {
        for path in paths_used(from, module, modules) {
            let Some(target) = resolve_written(modules, from, &path, DEPTH) else { continue };
            if let Some(name) = target.through_root.filter(|_| !from.is_empty()) {
                faults.insert(format!("{} imports {name} through the crate's root", module.file));
            }
            if target.module != *from {
                // The two are compared where their paths part, as siblings or as parent and child.
                let shared = from.iter().zip(&target.module).take_while(|(a, b)| a == b).count();
                let node = |module: &Path| {
                    let mut node = module.clone();
                    node.resize(shared + 1, "self".into());
                    node
                };
                let edges = graph.entry(node(from)).or_default();
                edges.entry(node(&target.module)).or_insert(&module.file);
            }
        }
    }
    let mut done = BTreeSet::new();
    for start in graph.keys() {
        find_circles(&graph, start, &mut Vec::new(), &mut done, &mut faults);
    }
    faults.into_iter().collect()
}

/// All that a module names. Passing on a child's item without using it is no import.
fn paths_used(from: &[String], module: &Module, modules: &Modules) -> Vec<Path> {
    let is_child = |name: &String| modules.contains_key(&[from, from_ref(name)].concat());
    let passes_on = |path: &Path| path[0] == "self" || is_child(&path[0]);
    let imports = module.imports.iter().filter(|it| !(it.is_re_export && passes_on(&it.path)));
    // A lone word that is a module's name, or a keyword, is a variable.
    let is_variable = |path: &Path| path.len() == 1 && (path[0] == "self" || is_child(&path[0]));
    let others = module.paths.iter().filter(|path| !is_variable(path));
    imports.map(|import| &import.path).chain(others).cloned().collect()
}

struct Target {
    /// The module that defines the item, or that the path names.
    module: Path,
    /// The name by which the root re-exports it, if the path went that way.
    through_root: Option<String>,
}

/// An item that a macro defines is not found, so the module that the path names stands for it.
fn resolve_written(
    modules: &Modules,
    from: &[String],
    path: &[String],
    depth: usize,
) -> Option<Target> {
    (1..=path.len()).rev().find_map(|length| resolve(modules, from, &path[..length], depth))
}

/// Follows a path from the module `from`. `None` if it leads out of the crate or to nothing.
fn resolve(modules: &Modules, from: &[String], path: &[String], depth: usize) -> Option<Target> {
    let here = || Target { module: from.into(), through_root: None };
    let Some((first, rest)) = path.split_first() else { return Some(here()) };
    let child = [from, from_ref(first)].concat();
    match first.as_str() {
        "*" => Some(here()),
        "crate" => resolve(modules, &[], rest, depth),
        "self" => resolve(modules, from, rest, depth),
        "super" => resolve(modules, from.split_last()?.1, rest, depth),
        _ if modules.contains_key(&child) => resolve(modules, &child, rest, depth),
        _ if modules[from].items.contains(first) => Some(here()),
        _ => modules[from].imports.iter().find_map(|import| {
            let depth = depth.checked_sub(1)?;
            let mut target = match (import.name.as_str(), &import.path[..]) {
                // The glob of an enum's variants brings in no module's items.
                ("*", [.., last, _]) if last.starts_with(char::is_uppercase) => return None,
                ("*", [prefix @ .., _]) => resolve(modules, from, &[prefix, path].concat(), depth)?,
                (name, whole) if name == first => {
                    resolve_written(modules, from, &[whole, rest].concat(), depth)?
                }
                _ => return None,
            };
            target.through_root = from.is_empty().then(|| first.clone()).or(target.through_root);
            Some(target)
        }),
    }
}

/// A depth-first search. `trail` holds the modules that lead to `node`, each with the importing
/// file.
fn find_circles<'a>(
    graph: &'a Graph,
    node: &'a Path,
    trail: &mut Vec<(&'a Path, &'a str)>,
    done: &mut BTreeSet<&'a Path>,
    faults: &mut BTreeSet<String>,
) {
    if let Some(start) = trail.iter().position(|step| step.0 == node) {
        let step = |(module, file): &(&Path, _)| format!("{} (in {file}) -> ", module.join("::"));
        let steps: String = trail[start..].iter().map(step).collect();
        faults.insert(format!("circle: {steps}{}", node.join("::")));
    } else if done.insert(node) {
        for (next, file) in graph.get(node).into_iter().flatten() {
            trail.push((node, file));
            find_circles(graph, next, trail, done, faults);
            trail.pop();
        }
    }
}
