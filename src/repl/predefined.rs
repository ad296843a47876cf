//! What `:doc` says of the names that have no definition to read a comment from.

/// The manual's table of predefined functions is their only description, so the two cannot differ.
const REFERENCE: &str = include_str!("../../docs/library.md");

/// The names that are not in that table.
const OTHERS: &[(&str, &str)] = &[
    ("ref", "A new mutable cell. `!r` reads it, and `r := t` writes it."),
    ("show", "`show t` is the text of `t`, which goes by its type."),
    ("assert", "`assert c` fails at this place unless `c` is true."),
    ("error", "Raises an exception, which `try s with t` catches."),
    ("fold", "`fold [T] t` goes into the recursive type `T`."),
    ("unfold", "`unfold [T] t` comes out of the recursive type `T`."),
    ("top", "A value of which nothing is known."),
    ("unit", "The one value of `Unit`, also written `()`."),
    ("succ", "`succ n` is `n + 1`."),
    ("pred", "`pred n` is the `Nat` before `n`, and `pred 0` is `0`."),
    ("iszero", "`iszero n` is `n == 0`."),
    ("timesfloat", "`timesfloat a b` is the product of two floats."),
    ("fix", "`fix (lambda x: T. t)` is `t`, in which `x` stands for the whole."),
    ("Top", "The type above every type."),
    ("Bot", "The type below every type. It has no values."),
    ("Nat", "The integers from 0. It is below `Int`."),
    ("Int", "The integers of 63 bits. Overflow is an error."),
    ("Float", "IEEE doubles."),
    ("Bool", "`true` and `false`."),
    ("Unit", "The type whose one value is `unit`."),
    ("String", "Unicode text."),
    ("Ref", "`Ref T` is a mutable cell that holds a `T`."),
    ("Source", "`Source T` is a `Ref T` that can only be read."),
    ("Sink", "`Sink T` is a `Ref T` that can only be written."),
    ("Array", "`Array T` is a mutable array of `T`."),
    ("ArraySource", "`ArraySource T` is an `Array T` that can only be read."),
    ("ArraySink", "`ArraySink T` is an `Array T` that can only be written."),
];

pub fn meaning(name: &str) -> Option<&'static str> {
    let section = REFERENCE.lines().skip_while(|&line| line != "## Predefined").skip(1);
    let rows = section.take_while(|line| !line.starts_with("## ")).filter_map(|line| {
        let (name, rest) = line.strip_prefix("| `")?.split_once("` | `")?;
        Some((name, rest.split_once("` | ")?.1.strip_suffix(" |")?))
    });
    rows.chain(OTHERS.iter().copied()).find(|row| row.0 == name).map(|row| row.1)
}

#[cfg(test)]
mod tests {
    use fsub_frontend::check::{Environment, Options};
    use fsub_frontend::tables::Tables;

    #[test]
    fn every_predefined_name_has_a_meaning() {
        let mut tables = Tables::default();
        for visible in Environment::new(&mut tables, Options::default()).visible(&tables) {
            let name = &tables.names[visible.name];
            assert!(super::meaning(name).is_some(), "{name}");
        }
    }
}
