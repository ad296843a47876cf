//! Takes `p | q` and `x @ p` out of a pattern, which leaves only the forms of the typed core.

use crate::limits::{self, Limit};
use crate::stack::deep;
use crate::syntax::ast::{Name, Pattern, PatternKind};

/// Patterns without alternatives that together match what `pattern` does, in the order in which
/// they are tried.
pub fn expand(pattern: &Pattern) -> Result<Vec<Pattern>, Limit> {
    let is_small = measure(pattern).parts <= limits::EXPANDED_PATTERN;
    is_small.then(|| choices(pattern)).ok_or(Limit::Alternatives)
}

/// The size of an expansion.
#[derive(Clone, Copy)]
struct Size {
    patterns: usize,
    parts: usize,
}

fn measure(pattern: &Pattern) -> Size {
    let sizes = pattern.parts().into_iter().map(|part| deep(|| measure(part)));
    if let PatternKind::Alternatives(_) = *pattern.kind {
        return sizes.fold(Size { patterns: 0, parts: 0 }, |sum, next| Size {
            patterns: sum.patterns.saturating_add(next.patterns),
            parts: sum.parts.saturating_add(next.parts),
        });
    }
    sizes.fold(Size { patterns: 1, parts: 1 }, |product, next| Size {
        patterns: product.patterns.saturating_mul(next.patterns),
        parts: (product.parts.saturating_mul(next.patterns))
            .saturating_add(next.parts.saturating_mul(product.patterns)),
    })
}

fn choices(pattern: &Pattern) -> Vec<Pattern> {
    let each = pattern.parts().into_iter().map(|part| deep(|| choices(part)));
    if let PatternKind::Alternatives(_) = *pattern.kind {
        return each.flatten().collect();
    }
    let mut rows = vec![Vec::new()];
    for mut choices in each {
        if let ([row], [_]) = (&mut rows[..], &choices[..]) {
            row.append(&mut choices);
            continue;
        }
        let longer = |row: Vec<Pattern>| {
            choices.iter().map(move |last| row.iter().chain([last]).cloned().collect())
        };
        rows = rows.into_iter().flat_map(longer).collect();
    }
    rows.into_iter().map(|parts| pattern.with_parts(parts)).collect()
}

/// `pattern` with `p` for each `x @ p`, and for each such `x` a pattern that binds only that.
/// `wildcard` is the name `_`.
pub fn split_names(pattern: &Pattern, wildcard: Name) -> (Pattern, Vec<Pattern>) {
    let split = |part| deep(|| split_names(part, wildcard));
    if let PatternKind::Named(name, inner) = &*pattern.kind {
        let (plain, mut paths) = split(inner);
        paths.push(Pattern::new(name.span, PatternKind::Name(*name)));
        return (plain, paths);
    }
    let (parts, inner_paths): (Vec<_>, Vec<_>) = pattern.parts().into_iter().map(split).unzip();
    let mut paths = Vec::new();
    for (position, inner) in inner_paths.into_iter().enumerate() {
        for path in inner {
            let mut around =
                vec![Pattern::new(wildcard.span, PatternKind::Name(wildcard)); parts.len()];
            around[position] = path;
            paths.push(pattern.with_parts(around));
        }
    }
    (pattern.with_parts(parts), paths)
}
