//! `#[contextual]` and `#[indent]`.

use crate::limits::SCANNING;
use crate::{nesting, only_tree};
use cnf_grammar::cnf_grammar;

cnf_grammar! {
    #[lexer] #[skip(Space, Comment, Newline)] #[contextual(">>")] #[start(Program, Expr, Type)] #[unambiguous]
    grammar Script {
        Program -> (Name "=" Expr Newline | Expr "(" Expr ** "," ")" Newline)*;
        Type -> Name ("<" Type ">")?;
        #[left(">>")] #[left("+")] #[left("/")] #[left(".")]
        Expr -> Expr (">>" | "+" | "/") Expr | Expr "." Number | Name | Number | Real | Regex | Str | "{" Expr "}";
        Str -> '"' (Text | "${" Call "}")* '"';
        Call -> Name ("(" Expr ")")?;
        #[token] Name -> ('a'..='z')+;
        #[token] Number -> ('0'..='9')+;
        #[contextual] Real -> Number "." Number;
        #[contextual] Regex -> "/" [^ '/']+ "/";
        #[contextual] Text -> [^ '"' | '$']+;
        #[contextual] Newline -> "\n";
        Comment -> "//" [^ '\n']*;
        Space -> " "+;
    }

    #[lexer] #[skip(Space, Comment)] #[unambiguous]
    #[indent(Newline, Indent, Dedent, brackets("[", "]"))]
    grammar Blocks {
        Lines -> Line*;
        Line -> Name ":" Newline Indent Line+ Dedent | (Name | "[" Name ** "," "]") Newline;
        #[token] Name -> ('a'..='z')+;
        Newline -> "\r"? "\n";
        Comment -> "#" [^ '\r' | '\n']*;
        Space -> [' ' | '\t']+;
    }
}

#[test]
fn a_contextual_token_exists_only_where_the_rules_take_it() {
    assert_eq!(nesting(&Script::parse_type("a<b<c>>").unwrap()), "[a < [b < c >] >]");
    for (input, expected) in [
        ("p >> q", "[p >> q]"),
        ("a / b / c", "[[a / b] / c]"),
        ("/a b/ + 0.1", "[/a b/ + 0.1]"),
        ("t.0.1", "[[t . 0] . 1]"),
    ] {
        assert_eq!(nesting(&Script::parse_expr(input).unwrap()), expected);
    }
    assert_eq!(Script::recognize_expr("p > > q").unwrap_err().offset(), 2);
}

#[test]
fn strings_nest_and_hold_what_is_skipped_elsewhere() {
    let tree = Script::parse_expr(r#""a ${ f("b}") } // c""#).unwrap();
    assert!(tree.find_all(Script::Text).map(|it| it.text()).eq(["a ", "b}", " // c"]));
}

#[test]
fn a_value_runs_to_the_end_of_its_line() {
    cnf_grammar! {
        #[lexer] #[skip(Space)]
        grammar Header { S -> Name ":" Value; #[token] Name -> ('a'..='z')+; #[contextual] Value -> [^ '\n']+; Space -> " "; }
    }
    only_tree!(Header, "key: some value", "[key :  some value]");
}

#[test]
fn a_line_end_counts_only_where_a_statement_can_end() {
    let source = "a = 1 +\n 2\nf(3\n, 4)\n";
    only_tree!(Script, source, "[a = [1 + 2] \n f ( 3 , 4 ) \n]");
    let line_ends = Script::tokens(source).map(Result::unwrap).filter(|it| it.text() == "\n");
    assert!(line_ends.map(|it| it.is_skipped()).eq([true, false, true, false]));
}

#[test]
fn a_token_that_never_ends_is_tried_in_linear_time() {
    cnf_grammar! {
        #[lexer]
        grammar Open { S -> (Quoted | "a")*; #[contextual] Quoted -> [^ '"']+ '"'; }
    }
    let letters = "a".repeat(200_000);
    assert!(Open::recognize_with_limits(&letters, SCANNING).is_ok());
    assert!(Open::parse_with_limits(&letters, SCANNING).is_ok());
}

#[test]
fn blocks_are_those_of_python() {
    let source = "a:\n\n  b: # c\n# d\n  \t[e,\nf]\n  g\nh:\n i";
    for source in [source.to_owned(), source.replace('\n', "\r\n")] {
        let tree = Blocks::parse(&source).unwrap();
        let depth = |name| std::iter::successors(Some(name), cnf_grammar::Node::parent).count() - 3;
        assert!(tree.find_all(Blocks::Name).map(depth).eq([0, 1, 2, 2, 1, 0, 1]));
        for cut in 0..source.len() {
            let mut buffer = [0; 1024];
            let mut stream = Blocks::recognizer_in(&mut buffer);
            stream.feed(&source[..cut]).and_then(|()| stream.feed(&source[cut..])).unwrap();
            assert_eq!(stream.finish(), Ok(()));
        }
    }
}

#[test]
fn wrong_indentation_is_named_and_repaired() {
    for (source, place, cause) in [
        ("a:\n    b\n  c\nd\n", (3, 3), "no open"),
        ("a:\n  b\n\tc\nd\n", (3, 2), "tabs"),
        ("a\n  b\nd\n", (2, 3), "Indent"),
    ] {
        let error = Blocks::recognize(source).unwrap_err();
        assert_eq!((error.line(), error.column()), place);
        assert!(error.to_string().contains(cause), "{error}");
        let (tree, errors) = Blocks::parse_recovering(source);
        assert_eq!(errors.len(), 1, "{errors:?}");
        assert_eq!(tree.unwrap().root().children().last().unwrap().text(), "d\n");
    }
}

#[test]
fn they_work_on_a_grammar_from_a_file() {
    cnf_grammar! {
        #[notation(antlr)] #[contextual(">>")] #[indent(NL, INDENT, DEDENT)]
        grammar Published = r"grammar P; tokens { INDENT, DEDENT }
            s : (t NL (INDENT s DEDENT)?)+ ; t : ID ('<' t '>')? | '!' '>>' ID ;
            ID : [a-z]+ ; NL : '\n' ; WS : ' ' -> skip ;";
    }
    assert!(Published::accepts("a<b<c>>\n    ! >> q\nr") && !Published::accepts("a\n  b\n c"));
}

#[test]
fn a_longer_token_that_cannot_stand_there_hides_no_rival() {
    cnf_grammar! {
        #[lexer] #[allow(hidden_token)]
        grammar Rivals { S -> "x" "y" | Letter "!" | "?" "xy"; #[contextual] Letter -> 'x'..='z'; }
    }
    assert!(Rivals::accepts("xy") && Rivals::accepts("z!") && !Rivals::accepts("x!"));
}

#[test]
fn a_token_that_did_not_end_on_one_line_can_end_on_the_next() {
    cnf_grammar! {
        #[lexer]
        grammar Quotes {
            S -> (Quoted | "'" | "a" | "\n")*;
            #[contextual] Quoted -> "'" "a"* "'";
        }
    }
    let input = format!("'{}\n'a'", "a".repeat(50));
    assert_eq!(Quotes::parse(&input).unwrap().find(Quotes::Quoted).unwrap().text(), "'a'");
}

/// No `Tag` ends after `x<a>`, which says nothing of the text after `x`.
#[test]
fn what_a_beaten_token_has_read_is_read_afresh() {
    cnf_grammar! {
        #[lexer] #[allow(hidden_token)]
        grammar Beaten {
            S -> (Mark Tag "<" "a"*)+ | "x!" | "?" "x<a>";
            #[contextual] Mark -> "x";
            #[token] Tag -> "x<a>"? "<" "a"* ">";
        }
    }
    let input = format!("x<a><{}", "a".repeat(50)).repeat(3);
    let tree = Beaten::parse(&input).unwrap();
    assert!(tree.find_all(Beaten::Tag).map(|it| it.text()).eq(["<a>"; 3]));
}

#[test]
fn a_contextual_literal_ties_with_classes_and_other_literals() {
    cnf_grammar! {
        #[lexer] #[skip(Sign)] #[contextual("-", "a")]
        grammar Ties {
            S -> "-" "(" ")" | ['+' | '-'] "n" | "?" ['+' | '-'] "n" | "a" "1" | "A"i "2";
            Sign -> "-!";
        }
    }
    assert!(["-n", "+n", "-()", "a1", "a2", "A2"].into_iter().all(Ties::accepts));
    // Where the rules can take only the class, the literal does not beat skipped text.
    assert!(Ties::accepts("?-!-n") && !Ties::accepts("+()") && !Ties::accepts("-!-n"));
}

#[test]
fn a_contextual_token_keeps_its_mode_and_its_commands() {
    cnf_grammar! {
        #[notation(antlr)] #[allow(actions)] #[contextual(REGEX, END_HOLE, WORD)]
        grammar Templates = r"grammar T;
            s : e (';' e)* ; e : e '/' e | ID | REGEX | '{' ID ':' e CLOSE | TICK (TEXT | WORD | HOLE e END_HOLE)* TICK ;
            REGEX : '/' ~'/'+ '/' ; END_HOLE : {inTemplate()}? '}' -> popMode ; CLOSE : '}' ;
            TICK : '`' -> pushMode(T) ; ID : [a-z]+ ; WS : ' ' -> skip ;
            mode T; END : '`' -> type(TICK), popMode ; HOLE : '${' -> pushMode(DEFAULT_MODE) ;
            WORD : [A-Z]+ ; TEXT : . ;";
    }
    let tree = Templates::parse("a / b / `/AB ${ {d: /x/} }}` / c").unwrap();
    let texts = |rule| tree.find_all(rule).map(|it| it.text()).collect::<Vec<_>>();
    assert_eq!(texts(Templates::REGEX), ["/x/"]);
    assert_eq!([texts(Templates::WORD), texts(Templates::TEXT)], [vec!["AB"], vec!["/", " ", "}"]]);
    assert!(!Templates::accepts("`${ AB }`"));
}

#[test]
fn a_stream_holds_back_a_contextual_token_whole() {
    let input = format!(r#"a = "{}""#, "x".repeat(30_000)) + "\n";
    let feed = |words: usize| {
        let mut buffer = vec![0; words];
        let mut stream = Script::recognizer_in(&mut buffer);
        input.as_bytes().chunks(100).try_for_each(|it| stream.feed_bytes(it))?;
        stream.finish()
    };
    assert_eq!(feed(4096).unwrap_err().kind(), cnf_grammar::ErrorKind::BufferFull);
    assert_eq!(feed(16_384), Ok(()));
}
