//! `#[scan]`: tokens whose end a function finds.

use cnf_grammar::{Grammar, Tree, cnf_grammar};

fn texts<'i, G: Grammar>(tree: &Tree<'i, G>, rule: G) -> Vec<&'i str> {
    tree.find_all(rule).map(|it| it.text()).collect()
}

/// `<<TAG`, and all lines up to one that is just that tag.
fn heredoc(input: &str, start: usize) -> Option<usize> {
    let (tag, _) = input[start + 2..].split_once('\n')?;
    let body = start + 2 + tag.len();
    Some(body + input[body..].find(&format!("\n{tag}\n"))? + 1 + tag.len())
}

fn dollar_quoted(input: &str, start: usize) -> Option<usize> {
    let body = start + 2 + input[start + 1..].find('$')?;
    Some(body + input[body..].find(&input[start..body])? + body - start)
}

fn at_line_start(input: &str, start: usize) -> Option<usize> {
    let end = input[start..].find('\n').map_or(input.len(), |it| start + it);
    (start == 0 || input[..start].ends_with('\n')).then_some(end)
}

cnf_grammar! {
    #[lexer] #[skip(Space, Remark)]
    grammar Shell {
        Script: Vec<&'input str> -> all:Stmt* => { all };
        Stmt: &'input str -> Name "=" Value (("*" | "<<") Name)* ";" | #[recover] => { "?" };
        Value: &'input str -> text:(Name | Heredoc | Parameter) => { text } | Quoted;
        #[scan(heredoc)] Heredoc -> "<<" ('A'..='Z')+;
        #[scan(dollar_quoted)] Quoted: &'input str -> text:("$" Name? "$") => { text };
        #[scan(at_line_start)] Remark -> "*";
        #[token] Parameter -> "$" Name;
        #[token] Name -> ('a'..='z')+;
        Space -> [' ' | '\n']+;
    }
}

#[test]
fn a_token_ends_at_its_own_tag() {
    let source = "a = <<END\nx\nNOTE\ny\nEND\n; b = $a$ x $b$ y $b$ z $a$; c = $a << b;";
    assert_eq!(
        Shell::value(source).unwrap(),
        ["<<END\nx\nNOTE\ny\nEND", "$a$ x $b$ y $b$ z $a$", "$a"]
    );
    assert!(Shell::accepts(source) && !Shell::accepts("a = <<END\nx\nNOTE\n;"));
}

#[test]
fn a_comment_counts_only_at_the_start_of_a_line() {
    let source = "* note\na = b * c;\n\n* more";
    let tokens = Shell::tokens(source).map(Result::unwrap).filter(|it| it.text().starts_with('*'));
    assert!(tokens.map(|it| (it.text(), it.is_skipped())).eq([
        ("* note", true),
        ("*", false),
        ("* more", true)
    ]));
    let tree = Shell::parse(source).unwrap();
    assert_eq!(tree.root().skipped_before().next().unwrap().rule(), Some(Shell::Remark));
}

#[test]
fn recovery_reads_scanned_tokens() {
    let (values, errors) = Shell::value_recovering("a = $$;$$;\n* b = ;\nc = ;\nd = $x$ $x$;");
    assert_eq!((values.unwrap(), errors.len()), (vec!["$$;$$", "?", "$x$ $x$"], 1));
}

#[test]
fn a_length_comes_before_its_bytes() {
    fn counted(input: &[u8], start: usize) -> Option<usize> {
        let digits = input[start..].iter().position(|&it| it == b':')?;
        let length: usize = str::from_utf8(&input[start..start + digits]).ok()?.parse().ok()?;
        (start + digits + 1).checked_add(length)
    }
    cnf_grammar! {
        #[lexer] grammar Netstrings for [u8] { All -> (Data b",")*; #[scan(counted)] Data -> (b'0'..=b'9')+ b":"; }
    }
    let tree = Netstrings::parse(b"3:a,b,1:\xFF,").unwrap();
    assert!(tree.find_all(Netstrings::Data).map(|it| it.span()).eq([0..5, 6..9]));
    assert!(!Netstrings::accepts(b"9:a,b,"));
}

#[test]
fn an_impossible_end_counts_as_none() {
    fn by_digit(input: &str, start: usize) -> Option<usize> {
        let ends =
            [start, start.saturating_sub(1), usize::MAX, input.len() + 1, start + 2, start + 3];
        ends.get(usize::from(input.as_bytes()[start] - b'0')).copied()
    }
    cnf_grammar! { #[lexer] grammar Ends { S -> "-" (T | '0'..='9' "é"); #[scan(by_digit)] T -> '0'..='9'; } }
    let is_scanned = |digit| Ends::parse(&format!("-{digit}é")).unwrap().find(Ends::T).is_some();
    assert_eq!([0, 1, 2, 3, 4, 5].map(is_scanned), [false, false, false, false, false, true]);
}

#[test]
fn it_can_be_contextual_and_begin_an_indented_line() {
    fn to_line_end(input: &str, start: usize) -> Option<usize> {
        Some(start + input[start..].find('\n')?)
    }
    cnf_grammar! {
        #[lexer] #[skip(Space)] #[indent(Newline, Indent, Dedent)]
        grammar Make {
            Rules -> (Name Name* ":" Newline Indent (Command Newline)+ Dedent)*;
            #[contextual] #[scan(to_line_end)] Command -> 'a'..='z';
            #[token] Name -> ('a'..='z')+; Newline -> "\n"; Space -> " "+;
        }
    }
    let tree = Make::parse("all x:\n  cc a: b\n  ld\nclean:\n rm\n").unwrap();
    assert_eq!(
        [texts(&tree, Make::Command), texts(&tree, Make::Name)],
        [["cc a: b", "ld", "rm"], ["all", "x", "clean"]]
    );
}

#[test]
fn it_can_replace_a_rule_of_a_file() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Sql = "grammar S; s : (TEXT | ID)* ; TEXT : '$' ID? '$' {pushTag();} ; ID : [a-z]+ ; WS : ' ' -> skip ;" {
            #[scan(dollar_quoted)] TEXT -> "$" ID? "$";
        }
    }
    assert_eq!(texts(&Sql::parse("a $x$ $$ $x$ b").unwrap(), Sql::TEXT), ["$x$ $$ $x$"]);
}
