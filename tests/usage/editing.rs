//! Recovery on what people type, and what an editor builds on it.

use cnf_grammar::{Error, Grammar, Terminal, Tree, cnf_grammar};

cnf_grammar! {
    #[lexer] #[skip(Space, Comment)] #[start(Program, Expr)]
    grammar Curly {
        Program: Vec<&'input str> -> all:Stmt* => { all } | #[recover] => { Vec::new() };
        Stmt: &'input str -> text:("let"? Name "=" Expr ";" | ("print" | "return") Expr ";") => { text }
            | text:(("if" | "while") Expr "{" Stmt* "}") => { text }
            | #[recover] => { "?" };
        #[left("&&")] #[nonassoc("==", "<")] #[left("%", ">>")] #[left(".", "(")]
        Expr -> Expr ("&&" | "==" | "<" | "%" | ">>") Expr | Expr "." Name | Expr "(" Expr ** "," ")"
              | "(" Expr ")" | Name | Text;
        #[token] Name -> ('a'..='z')+;
        #[token] Text -> '"' ([^ '"' | '\n' | '\\'] | "\\n")* '"';
        Comment -> "#" [^ '\n']*;
        Space -> [' ' | '\n']+;
    }

    #[contextual(">>")]
    grammar Steered from Curly;

    #[lexer] #[skip(Space, Comment)] #[indent(Newline, Indent, Dedent, brackets("(", ")", "[", "]"))]
    grammar Snake {
        File -> Stmt*;
        Stmt -> (Name "=")? Expr Newline | "if" Expr Suite ("else" Suite)? | "try" Suite "catch" Suite;
        Suite -> ":" Newline Indent Stmt+ Dedent;
        Expr -> Atom ++ "==";
        Atom -> Name | Atom "(" Expr ** "," ")" | "[" Expr ** "," "]" | '"' (Text | "{" Expr "}")* '"';
        #[contextual] #[allow(skipped_in_context)] Text -> [^ '"' | '{' | '\n']+;
        #[token] Name -> ('a'..='z')+;
        Newline -> "\r\n" | "\n";
        Comment -> "#" [^ '\n']*;
        Space -> " "+;
    }

    grammar Inline from Snake {
        Suite -> ":" (Expr Newline | Newline Indent Stmt+ Dedent);
    }

    #[lexer] #[skip(Space, Newline)] #[allow(ambiguity)]
    grammar Bare {
        Program -> Stmt*;
        Stmt -> ("return" (!Newline Expr)? | Name "=" Expr) (";" | &Newline | &"}" | $) | "{" Stmt* "}";
        Expr -> Atom ++ "+";
        Atom -> Name | "[" Expr ** "," "]" | "`" (Text | "${" Expr "}")* "`";
        #[contextual] Text -> [^ '`' | '$']+;
        #[token] Name -> ('a'..='z')+;
        Newline -> "\n";
        Space -> " "+;
    }
}

type Recovered<'i, G> = (Option<Tree<'i, G>>, Vec<Error<G>>);

fn edited<G: Grammar>(input: &str, errors: &[Error<G>]) -> String {
    let mut edits = Vec::from_iter(errors.iter().flat_map(Error::edits));
    edits.sort_by_key(|it| it.span().start);
    let mut text = input.to_owned();
    for edit in edits.into_iter().rev() {
        text.replace_range(edit.span(), edit.text());
    }
    text
}

/// Each row has an input, what it is repaired to, and the number of its errors.
#[track_caller]
fn assert_repairs<G: Grammar>(
    parse: fn(&str) -> Recovered<'_, G>,
    rest: &str,
    rows: &[(&str, &str, usize)],
) {
    let found = Vec::from_iter(rows.iter().map(|(input, ..)| {
        let whole = format!("{input}{rest}");
        let errors = parse(&whole).1;
        (*input, edited(&whole, &errors).replace(rest, ""), errors.len())
    }));
    assert_eq!(
        found,
        Vec::from_iter(rows.iter().map(|&(input, text, count)| (input, text.into(), count)))
    );
}

#[test]
fn a_mistake_stays_on_its_line_with_and_without_contextual_tokens() {
    let rows = [
        (
            "if a {\n  if b {\n    c = d;\n  e = f;\n}\n",
            "if a {\n  if b {\n    c = d;}\n  e = f;\n}\n",
            1,
        ),
        ("x = f(,,);\ny = b;\nz = f(,,);\n", "x = f();\ny = b;\nz = f();\n", 2),
        ("x = a\nz = a\n", "x = a;\nz = a;\n", 2),
        ("a = \"d:\\work\"; b = \"ok\"; c = ;\n", "a = \"\"; b = \"ok\"; c = a;\n", 2),
        ("print f(\"hello);\n", "print f(\"hello\");\n", 1),
        ("let a = b.\nlet c = d;\n", "let a = b.a;\nlet c = d;\n", 1),
        ("whiel a {}\nretrun a;\n", "while a {}\nreturn a;\n", 2),
        ("if a = b {}\nx = a & b;\n", "if a == b {}\nx = a && b;\n", 2),
    ];
    let rest = "q = r;\n".repeat(100);
    assert_repairs(Curly::parse_recovering, &rest, &rows);
    assert_repairs(Steered::parse_recovering, &rest, &rows);
    assert_eq!(
        edited("x = a\nz = a\n", &Curly::parse_recovering("x = a\nz = a\n").1),
        "x = a;\nz = a;\n"
    );
}

#[test]
fn a_mistake_stays_on_its_line_with_layout() {
    let rows = [
        ("f(g(a\n", "f(g(a))\n", 1),
        ("x = [a b]\ny = [c d]\n", "x = [a, b]\ny = [c, d]\n", 2),
        ("print(\"hello\n", "print(\"hello\")\n", 1),
        ("x = f(a))\n", "x = f(a)\n", 1),
        ("if a = b:\n  c\n", "if a == b:\n  c\n", 1),
        ("if a:\nb\n", "if a:\n    b\n", 1),
        ("if a:\n  b\n  else:\n    c\n", "if a:\n  b\nelse:\n    c\n", 1),
        ("a\n  b\n  c\n", "a\nb\nc\n", 1),
        ("if a:\n    b\n  c\n", "if a:\n    b\n    c\n", 1),
        ("if a:\n    b\n  c\n  d\n", "if a:\n    b\n    c\n    d\n", 1),
        (
            "if a:\n  if b:\n    c\n if d:\n    e\n  f\n",
            "if a:\n  if b:\n    c\n  if d:\n    e\n  f\n",
            1,
        ),
    ];
    let rest = "q = r(s)\n".repeat(100);
    assert_repairs(Snake::parse_recovering, &rest, &rows);
    assert_repairs(Inline::parse_recovering, &rest, &rows);
}

#[test]
fn a_missing_clause_is_made_up_behind_the_block_before_it() {
    let rows = [("try:\n  b\n", "try:\n  b\ncatch:a\n", 1)];
    assert_repairs(Inline::parse_recovering, "q = r(s)\n", &rows);
}

#[test]
fn a_made_up_line_end_is_like_those_of_the_input() {
    let rows = [("a b\n", "a\nb\n", 1), ("a b\r\n", "a\r\nb\r\n", 1), ("a b", "a\nb", 1)];
    assert_repairs(Snake::parse_recovering, "", &rows);
}

#[test]
fn a_repair_opens_no_bracket_to_get_past_later_mistakes() {
    let rows = [
        ("x = a ==\ny ==\n", "x = a ==a\ny ==a\n", 2),
        ("a, b == c, d == e\n", "a\nb == c\nd == e\n", 2),
    ];
    assert_repairs(Snake::parse_recovering, "", &rows);
}

#[test]
fn a_help_says_what_a_person_would_do_or_that_it_is_a_guess() {
    let help = |input| Snake::parse_recovering(input).1[0].help().unwrap().to_owned();
    assert_eq!(help("if a:\nb\nc\n"), "indent this line");
    assert_eq!(help("if a:\n  b\n  else:\n    c\n"), "dedent this line");
    assert_eq!(help("if a:\n    b\n  c\n"), "indent or dedent this line to the level of its block");
    assert!(help("a = : , : , : ,\nb\nc\n").starts_with("no likely repair was found; to go on, "));
}

#[test]
fn skipped_text_that_is_refused_at_the_end_is_removed() {
    cnf_grammar! { #[lexer] #[skip(Space)] grammar Tight { S -> "a"+ !Space; Space -> " "+; } }
    let errors = Tight::parse_recovering("a a  ").1;
    assert_eq!(errors[0].help(), Some("remove the skipped text at the end"));
    assert_eq!(edited("a a  ", &errors), "a a");
}

#[test]
fn an_error_names_what_its_repair_closes() {
    let input = "{\n  a = `x${b`\n}\n";
    assert_eq!(&input[Bare::parse_recovering(input).1[0].opener().unwrap()], "${");
    assert_eq!(Curly::parse_recovering("a = \"b;\n").1[0].opener(), Some(4..5));
    assert_eq!(Curly::parse_recovering("a = b\n").1[0].opener(), None);
}

#[test]
fn repairs_that_precedence_rules_out_do_not_cost_the_tree() {
    let input = "if a == b & c {}\n".repeat(48);
    let (tree, errors) = Curly::parse_recovering(&input);
    assert_eq!((tree.is_some(), errors.len()), (true, 48));
    let input = "x = a == ( == c;";
    let first = &Curly::parse_recovering(input).1[0];
    assert_eq!(first.to_string(), Curly::parse(input).unwrap_err().to_string());
}

#[test]
fn stray_text_between_statements_costs_no_value() {
    for input in ["print a;; print b;", ") print a; print b;", "print a; print b; )"] {
        let (values, errors) = Curly::value_recovering(input);
        assert_eq!((values, errors.len()), (Some(vec!["print a;", "print b;"]), 1), "{input}");
    }
}

#[test]
fn a_further_start_recovers_too() {
    let (tree, errors) = Curly::parse_expr_recovering("f(a, b");
    assert_eq!(
        (tree.unwrap().root().rule(), edited("f(a, b", &errors)),
        (Curly::Expr, "f(a, b)".into())
    );
}

#[test]
fn a_comment_stays_before_its_node_when_a_line_end_is_removed() {
    let tree = Snake::parse_recovering("if # why\na:\n  b\n").0.unwrap();
    let test = tree.find(Snake::Expr).unwrap();
    assert!(test.skipped_before().any(|it| it.text() == "# why"));
}

/// Damages a text in many ways, and checks the edits and the lexemes of each result.
fn check_damaged<G: Grammar>(parse: fn(&str) -> Recovered<'_, G>, valid: &str) {
    assert!(parse(valid).1.is_empty());
    for seed in 0..300 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut input = valid.to_owned();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..input.len());
            let from = rng.usize(..valid.len() - 3);
            let new = if rng.bool() { "" } else { &valid[from..from + rng.usize(1..4)] };
            input.replace_range(at..(at + rng.usize(..4)).min(input.len()), new);
        }
        let (tree, errors) = parse(&input);
        let text = edited(&input, &errors);
        assert!(parse(&text).1.is_empty(), "seed {seed}: {input:?} became {text:?}");
        let tree = tree.unwrap();
        let end =
            tree.lexemes().try_fold(0, |at, it| (it.span().start == at).then_some(it.span().end));
        assert_eq!(end, Some(input.len()), "seed {seed}: {input:?}");
        let kept =
            tree.lexemes().filter(|it| !it.is_removed() && !it.is_skipped()).map(|it| it.text());
        let leaves = tree.nodes().filter(|it| it.children().next().is_none()).map(|it| it.text());
        assert_eq!(String::from_iter(kept), String::from_iter(leaves), "seed {seed}: {input:?}");
    }
}

const CURLY: &str = "let a = f(b, \"c d\"); # e\nif a == b && c {\n  print a.b >> c;\n  while x {}\n}\nreturn (a);\n";

#[test]
fn edits_make_a_sentence_and_lexemes_tile_the_input() {
    check_damaged(Curly::parse_recovering, CURLY);
    check_damaged(Steered::parse_recovering, CURLY);
    check_damaged(
        Snake::parse_recovering,
        "a = f(b,\n  c) # d\nif a == b:\n  if c:\n    d(\"e {f} g\")\n\n  h\nelse:\n  [i, j]\nk\n",
    );
    check_damaged(
        Bare::parse_recovering,
        "a = b +\n c\n{\n  return\n  d = [e, `f ${g} h`]; return i }\nj = k\n",
    );
}

#[test]
fn completions_are_exactly_what_can_follow() {
    let words = ["let", "print", "if", "=", ";", "{", "}", "(", ")", ",", ".", "&&", ">>"];
    for offset in 0..=CURLY.len() {
        let here = Steered::completions(CURLY, offset);
        let before = &CURLY[..here.span().start];
        let is_in_comment = before.rsplit('\n').next().unwrap().contains('#');
        let goes_on =
            |text: &str| Steered::recognize(text).err().is_none_or(|it| it.offset() == text.len());
        if is_in_comment || !goes_on(&format!("{before} ")) || before.matches('"').count() == 1 {
            continue;
        }
        for word in words {
            let is_listed = here.expected().iter().any(|it| it == Terminal::Word(word));
            assert_eq!(is_listed, goes_on(&format!("{before} {word} ")), "{word} after {before:?}");
        }
    }
}

/// Grows a text by one random word at a time, and holds each completion against the recognizer.
#[test]
fn completions_are_exact_after_random_beginnings() {
    let marks = ["=", ";", "{", "}", "(", ")", ",", ".", "&&", "==", "<", "%", ">>"];
    let words = [&marks[..], &["let", "print", "return", "if", "while"]].concat();
    let goes_on =
        |text: &str| Steered::recognize(text).err().is_none_or(|it| it.offset() == text.len());
    for seed in 0..40 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut text = String::new();
        for _ in 0..25 {
            let fits = |word: &&str| goes_on(&format!("{text}{word} "));
            let possible = Vec::from_iter(words.iter().copied().filter(fits));
            for here in [
                Curly::completions(&text, text.len()).expected().iter().collect(),
                Vec::from_iter(Steered::completions(&text, text.len()).expected().iter()),
            ] {
                let is_listed = |word: &&str| here.contains(&Terminal::Word(word));
                let listed = Vec::from_iter(words.iter().copied().filter(is_listed));
                assert_eq!(listed, possible, "seed {seed}: after {text:?}");
            }
            let next =
                Vec::from_iter(possible.into_iter().chain(["a"; 3].into_iter().filter(fits)));
            text += &format!("{} ", rng.choice(next).unwrap());
        }
    }
}

#[test]
fn completions_respect_words_errors_indentation_and_line_ends() {
    let here = Curly::completions("a = ) b;\nwh x", 11);
    assert!(
        here.span() == (9..11) && here.expected().iter().any(|it| it == Terminal::Word("while"))
    );
    assert_eq!(Curly::completions("é", 1).span(), 0..0);
    assert_eq!(Curly::completions("a ", 99).span(), 2..2);

    let offers_else = |input: &str| {
        Snake::completions(input, input.len())
            .expected()
            .iter()
            .any(|it| it == Terminal::Word("else"))
    };
    assert_eq!(
        ["if a:\n  b\nel", "if a:\n  b\n  el", "if a:\n  b\n"].map(offers_else),
        [true, false, true]
    );

    let offers_return = |input: &str| {
        Bare::completions(input, input.len())
            .expected()
            .iter()
            .any(|it| it == Terminal::Word("return"))
    };
    assert_eq!(["a = b ", "a = b\n"].map(offers_return), [false, true]);
}

#[test]
fn a_string_that_is_built_with_more_is_given_up_at_its_line_end() {
    cnf_grammar! {
        #[notation(antlr)]
        grammar Parts = r#"
            grammar Parts;
            file : (NAME '=' (STRING | NAME) ';')* EOF ;
            NAME : [a-z]+ ; SPACE : [ \n]+ -> skip ;
            OPEN : '"' -> more, pushMode(INSIDE) ;
            mode INSIDE;
            STRING : '"' -> popMode ; TEXT : . -> more ;
        "#;
    }
    let tree = Parts::parse_recovering("a = \"b\";\nc = \"d;\ne = f;\ng = h;\n").0.unwrap();
    assert_eq!(String::from_iter(tree.find_all(Parts::NAME).map(|it| it.text())), "acefgh");
}
