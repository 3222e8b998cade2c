use cnf_grammar::cnf_grammar;

cnf_grammar! {
    #[notation(abnf)]
    grammar Abnf = r#"
        list = item *( "," itme )
        item = <anything> / "a" other
        other = “b”
    "#;
}

fn main() {}
