//! `#[indent]` at its edges: the start of a line, and the end of the input.

use cnf_grammar::{Node, cnf_grammar};

cnf_grammar! {
    #[lexer] #[skip(Space, Comment, Continuation)] #[start(File, Expr)] #[unambiguous]
    #[indent(Newline, Indent, Dedent, brackets("(", ")"))]
    grammar Snake {
        File -> Stmt*;
        Stmt -> Doc Newline | Expr Newline | Head Stmt+ Dedent | "try" ":" Newline Indent Line+ Rescue;
        Head -> "if" Expr ":" Newline Indent;
        Line -> Expr Newline;
        Rescue -> Dedent "except" Newline;
        Expr -> (Name | "(" Expr ")") ++ "+";
        #[token] Name -> ('a'..='z')+;
        #[contextual] Doc -> "##" [^ '\n']*;
        Comment -> "#" [^ '\n']*;
        Continuation -> "\\" Newline;
        Newline -> "\n";
        Space -> [' ' | '\x0c']+;
    }
}

/// For each node of a rule, how many statements it stands in.
fn depths(source: &str, rule: Snake) -> Vec<usize> {
    let tree = Snake::parse(source).unwrap();
    let mut stream = Snake::recognizer();
    assert_eq!(
        source.bytes().try_for_each(|it| stream.feed_bytes(&[it])).and_then(|()| stream.finish()),
        Ok(())
    );
    let depth = |node| {
        std::iter::successors(Some(node), Node::parent)
            .filter(|it| it.rule() == Snake::Stmt)
            .count()
    };
    tree.find_all(rule).map(depth).collect()
}

#[test]
fn a_contextual_token_can_begin_a_line() {
    assert_eq!(depths("## doc\na\n", Snake::Doc), [1]);
    assert_eq!(depths("if a:\n  ## one\n  if b:\n    c\n## two\n", Snake::Doc), [2, 1]);
    // Where the rules cannot take it at its indentation, it is a comment.
    assert_eq!(depths("a\n  ## deep\nif a:\n## shallow\n  b\n ## between\n", Snake::Doc), []);
    assert_eq!(depths("try:\n  ## in\n  a\n## out\nexcept\n", Snake::Doc), []);
}

#[test]
fn a_form_feed_starts_the_count_anew() {
    assert_eq!(depths("if a:\n  b\n\x0c  c", Snake::Name), [1, 2, 2]);
    assert_eq!(depths("if a:\n  b\n  \x0cc", Snake::Name), [1, 2, 1]);
}

#[test]
fn the_first_indentation_counts_on_a_line_that_is_continued() {
    assert_eq!(depths("if a:\n  b\n\\\n  c", Snake::Name), [1, 2, 2]);
    assert_eq!(depths("if a:\n  b\n  \\\nc", Snake::Name), [1, 2, 2]);
}

#[test]
fn a_start_need_not_end_with_a_line_end() {
    for source in ["a+b", "a+b\n", "\na+(\nb) # c\n\n"] {
        let tree = Snake::parse_expr(source).unwrap();
        assert_eq!(tree.root().text(), source.split('#').next().unwrap().trim());
        assert!(tree.nodes().all(|it| it.rule() != Snake::Newline));
    }
    assert!(Snake::recognize_expr("a\nb").is_err() && Snake::recognize_expr("a+\n").is_err());
}

#[test]
fn no_span_begins_or_ends_with_skipped_text() {
    assert_eq!(Snake::parse("a  # c").unwrap().root().text(), "a");
    let tree = Snake::parse("if a:\n\n  b\ntry:\n  c\n# d\nexcept # e").unwrap();
    assert_eq!(tree.find(Snake::Head).unwrap().text(), "if a:\n");
    assert_eq!(tree.find(Snake::Rescue).unwrap().text(), "except");
    for node in tree.nodes().skip(1) {
        let (span, outer) = (node.span(), node.parent().unwrap().span());
        assert!(outer.start <= span.start && span.end <= outer.end, "{tree}");
    }
}

#[test]
fn a_stream_expects_what_the_next_line_can_begin_with() {
    let expected = |source: &str| {
        let mut stream = Snake::recognizer();
        stream.feed(source).unwrap();
        stream.expected().unwrap().to_string()
    };
    assert_eq!(expected("try:\n  a\n"), r#""except""#);
    assert_eq!(expected("try:\n  a\n  "), r#""(", Name or Dedent"#);
    assert_eq!(expected("try:\n  "), r#""(" or Name"#);
}
