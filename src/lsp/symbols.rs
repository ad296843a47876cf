//! The outline of a document. It goes by the syntax, so commands with errors are in it too.

use fsub_frontend::source::Span;
use fsub_frontend::syntax::ast::{Assumption, Command, CommandKind, Name};
use fsub_frontend::types::Node;
use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, SymbolInformation,
    SymbolKind, Uri,
};

use super::analysis::Analysis;
use super::workspace::Workspace;

pub fn outline(
    workspace: &mut Workspace,
    request: DocumentSymbolParams,
) -> Option<DocumentSymbolResponse> {
    let (uri, client) = (&request.text_document.uri, workspace.client);
    let analysis = &*workspace.analysis(uri)?;
    let symbols = analysis.syntax.iter().flat_map(|command| declared(analysis, command));
    let mut symbols: Vec<_> = symbols.filter(|symbol| symbol.name != "_").collect();
    if !client.later_symbol_kinds {
        symbols.iter_mut().for_each(use_first_kinds);
    }
    Some(match client.nested_symbols {
        true => DocumentSymbolResponse::Nested(symbols),
        false => DocumentSymbolResponse::Flat(flatten(symbols, uri, None)),
    })
}

/// Keeps to the kinds that the protocol first had.
fn use_first_kinds(symbol: &mut DocumentSymbol) {
    symbol.kind = match symbol.kind {
        SymbolKind::ENUM_MEMBER => SymbolKind::CONSTRUCTOR,
        SymbolKind::TYPE_PARAMETER => SymbolKind::INTERFACE,
        kind => kind,
    };
    symbol.children.iter_mut().flatten().for_each(use_first_kinds);
}

#[expect(deprecated, reason = "the field `deprecated` cannot be left out")]
fn flatten(
    symbols: Vec<DocumentSymbol>,
    uri: &Uri,
    parent: Option<&str>,
) -> Vec<SymbolInformation> {
    let mut flat = Vec::new();
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        let children = flatten(children.unwrap_or_default(), uri, Some(&name));
        let (location, container_name) =
            (Location::new(uri.clone(), range), parent.map(String::from));
        flat.push(SymbolInformation {
            name,
            kind,
            location,
            container_name,
            tags: None,
            deprecated: None,
        });
        flat.extend(children);
    }
    flat
}

fn declared(analysis: &Analysis, command: &Command) -> Vec<DocumentSymbol> {
    let named = |name: &Name, kind| symbol(analysis, *name, command.span, kind);
    let term = |name: &Name| named(name, term_kind(analysis, *name));
    match &*command.kind {
        CommandKind::Define(name, ..) | CommandKind::Assume(Assumption::Term(name, _)) => {
            vec![term(name)]
        }
        CommandKind::Destructure(pattern, ..) => {
            pattern.variables().map(|name| term(&name)).collect()
        }
        CommandKind::Def(def) if def.parameters.is_empty() => vec![term(&def.name)],
        CommandKind::Def(def) => vec![named(&def.name, SymbolKind::FUNCTION)],
        // A lone constructor parses as an assumption, but refers to its declaration.
        CommandKind::Assume(Assumption::Type(binder))
            if !analysis.index.references.contains_key(&binder.name.span) =>
        {
            vec![named(&binder.name, SymbolKind::TYPE_PARAMETER)]
        }
        CommandKind::Abbreviate(name, ..) => vec![named(name, SymbolKind::INTERFACE)],
        CommandKind::Open(opening) => {
            vec![named(&opening.type_name, SymbolKind::TYPE_PARAMETER), term(&opening.name)]
        }
        CommandKind::Data(data) => {
            let constructors = data.constructors.iter().map(|(name, fields)| {
                let whole = fields.last().map_or(name.span, |last| name.span.to(last.span));
                symbol(analysis, *name, whole, SymbolKind::ENUM_MEMBER)
            });
            let children = Some(constructors.collect());
            vec![DocumentSymbol { children, ..named(&data.name, SymbolKind::ENUM) }]
        }
        CommandKind::Broken(broken) => {
            let types = broken.types.iter().map(|name| named(name, SymbolKind::INTERFACE));
            types.chain(broken.terms.iter().map(term)).collect()
        }
        CommandKind::Assume(Assumption::Type(_))
        | CommandKind::System(_)
        | CommandKind::Import(..)
        | CommandKind::Evaluate(_)
        | CommandKind::Judgment(..) => Vec::new(),
    }
}

fn term_kind(analysis: &Analysis, name: Name) -> SymbolKind {
    match analysis.index.types.get(&name.span).map(|&ty| analysis.tables.types.node(ty)) {
        Some(Node::Arrow(..)) => SymbolKind::FUNCTION,
        Some(node) if node.as_universal().is_some() => SymbolKind::FUNCTION,
        _ => SymbolKind::VARIABLE,
    }
}

#[expect(deprecated, reason = "the field `deprecated` cannot be left out")]
fn symbol(analysis: &Analysis, name: Name, whole: Span, kind: SymbolKind) -> DocumentSymbol {
    DocumentSymbol {
        name: analysis.tables.names[name.symbol].to_owned(),
        detail: analysis.index.types.get(&name.span).and_then(|&ty| analysis.show(ty)),
        kind,
        range: analysis.range(whole.to(name.span)),
        selection_range: analysis.range(name.span),
        children: None,
        tags: None,
        deprecated: None,
    }
}
