use cnf_grammar::cnf_grammar;

cnf_grammar! {
    grammar Items {
        S -> "a", "b";
        S -> !"a";
        S -> "a" . "b";
        S -> { "a" };
        S -> "a" < "b";
        S -> "a" @;
        S -> "a"{x};
        S -> "a"{5,2};
        S -> "a" ** ;
    }

    grammar Terminals {
        S -> 'z'..='a';
        S -> 'a'..'z';
        S -> "a"..="z";
        S -> [];
        S -> [^ '\0'..='\u{10FFFF}'];
        S -> ['a' 'b'];
        S -> ["ab"];
        S -> [Token::Plus];
        S -> "a"x;
        S -> 1;
    }
}

fn main() {}
