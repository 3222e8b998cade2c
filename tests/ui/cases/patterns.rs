#[derive(PartialEq)]
enum Tok {
    Op(char),
    Word { kind: u8 },
}
use Tok::Word as Alias;

const MINUS: Tok = Tok::Op('-');
const ONE: u8 = 1;
const FIRST: u8 = 1;

cnf_grammar::cnf_grammar! {
    #[unambiguous] grammar Constant for [Tok] { S -> [MINUS] | [Tok::Op(_)]; }
    #[unambiguous] grammar Equal for [Tok] { S -> [Tok::Word { kind: ONE }] | [Tok::Word { kind: FIRST }]; }
    #[unambiguous] grammar Renamed for [Tok] { S -> [Tok::Word { .. }] | [Alias { .. }]; }
}

fn main() {}
