use cnf_grammar::cnf_grammar;

cnf_grammar! {
    grammar Missing { S: u8 -> "a" => { 1 } | "b" | T T; T: u8 -> "t" => { 2 }; }
    grammar Twice { S: usize -> a:"a" a:"b" => { a.len() }; }
    grammar Untyped { S -> "a" => { 1 }; }
    grammar WrongType { S: u8 -> a:"a" => { a }; }
    grammar NoError { S: u8 -> a:"1" => { a.parse()? }; }
}

fn main() {}
