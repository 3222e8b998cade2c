//! What the editor gets, all of it from the grammar alone.

use crate::document::Document;
use crate::syntax::Language;
use cnf_grammar::{Error, Lexeme, Terminal};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CompletionItem, CompletionItemKind,
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Position, Range,
    SemanticToken, SemanticTokenType, TextEdit, Uri, WorkspaceEdit,
};
use std::collections::BTreeSet;

/// The protocol names a type by its index in this list.
pub const TOKEN_TYPES: [SemanticTokenType; 6] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::COMMENT,
    SemanticTokenType::OPERATOR,
];

pub fn diagnostics(document: &Document, uri: &Uri) -> Vec<Diagnostic> {
    let (_, errors) = Language::parse_recovering(&document.text);
    errors.iter().map(|error| diagnostic(document, uri, error)).collect()
}

fn diagnostic(document: &Document, uri: &Uri, error: &Error<Language>) -> Diagnostic {
    let opener = error.opener().map(|span| DiagnosticRelatedInformation {
        location: Location::new(uri.clone(), document.range(span)),
        message: "this is not closed".into(),
    });
    Diagnostic {
        range: document.range(error.span()),
        severity: Some(DiagnosticSeverity::ERROR),
        message: error.message().to_string(),
        related_information: opener.map(|it| vec![it]),
        ..Diagnostic::default()
    }
}

/// The repairs of the errors that show on these lines, or that would change them.
pub fn quick_fixes(document: &Document, uri: &Uri, asked: Range) -> Vec<CodeActionOrCommand> {
    let is_near =
        |range: Range| range.start.line <= asked.end.line && asked.start.line <= range.end.line;
    let fix = |error: &Error<Language>| {
        let edits = error
            .edits()
            .iter()
            .map(|it| TextEdit::new(document.range(it.span()), it.text().into()));
        let (edits, diagnostic) = (Vec::from_iter(edits), diagnostic(document, uri, error));
        if edits.is_empty()
            || !is_near(diagnostic.range) && !edits.iter().any(|it| is_near(it.range))
        {
            return None;
        }
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: error.help()?.into(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic]),
            edit: Some(WorkspaceEdit::new([(uri.clone(), edits)].into())),
            ..CodeAction::default()
        }))
    };
    Language::parse_recovering(&document.text).1.iter().filter_map(fix).collect()
}

/// The keywords that can stand at the cursor, and if a name can, the other names of the document.
pub fn completions(document: &Document, position: Position) -> Vec<CompletionItem> {
    let here = Language::completions(&document.text, document.offset(position));
    let item = |text: &str, kind| CompletionItem {
        label: text.into(),
        kind: Some(kind),
        text_edit: Some(TextEdit::new(document.range(here.span()), text.into()).into()),
        ..CompletionItem::default()
    };
    let mut items = Vec::new();
    for terminal in here.expected().iter() {
        match terminal {
            Terminal::Word(word) if is_keyword(word) => {
                items.push(item(word, CompletionItemKind::KEYWORD))
            }
            Terminal::Token(name) if name == Language::Name.name() => {
                let (tree, _) = Language::parse_recovering(&document.text);
                let lexemes = tree.iter().flat_map(|it| it.lexemes());
                let others = lexemes.filter(|it| {
                    it.rule() == Some(Language::Name) && it.span().start != here.span().start
                });
                let names: BTreeSet<_> = others.map(|it| it.text()).collect();
                items.extend(names.into_iter().map(|it| item(it, CompletionItemKind::VARIABLE)));
            }
            _ => {}
        }
    }
    items
}

fn is_keyword(literal: &str) -> bool {
    literal.starts_with(|it: char| it.is_ascii_alphabetic())
}

/// Each token's position is relative to the one before, and none spans lines.
pub fn semantic_tokens(document: &Document) -> Vec<SemanticToken> {
    let (tree, _) = Language::parse_recovering(&document.text);
    let mut tokens = Vec::new();
    let mut last = Position::default();
    for lexeme in tree.iter().flat_map(|it| it.lexemes()) {
        let own = token_type(&lexeme);
        let Some(index) = TOKEN_TYPES.iter().position(|it| Some(it) == own.as_ref()) else {
            continue;
        };
        for Range { start, end } in document.lines_of(lexeme.span()).map(|it| document.range(it)) {
            tokens.push(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character
                    - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type: index as u32,
                token_modifiers_bitset: 0,
            });
            last = start;
        }
    }
    tokens
}

fn token_type(lexeme: &Lexeme<'_, Language>) -> Option<SemanticTokenType> {
    match lexeme.rule() {
        Some(Language::Name) => Some(SemanticTokenType::VARIABLE),
        Some(Language::Number) => Some(SemanticTokenType::NUMBER),
        Some(Language::Text) => Some(SemanticTokenType::STRING),
        Some(Language::Comment | Language::LineComment) => Some(SemanticTokenType::COMMENT),
        Some(_) => None,
        None if is_keyword(lexeme.text()) => Some(SemanticTokenType::KEYWORD),
        None if lexeme.is_removed() => None,
        None => Some(SemanticTokenType::OPERATOR),
    }
}
