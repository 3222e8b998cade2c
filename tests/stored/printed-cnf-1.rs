cnf_grammar::cnf_grammar! {
pub grammar Text {
<a-b0> -> ();
<a-b0> -> <a-b_4> <a-b>;
<a-b0> -> [^ 'a'..='c' | '\u{d7ff}'];
<a-b0> -> <a-b_3> <"A'">;
<a-b> -> <a-b_4> <a-b>;
<a-b> -> [^ 'a'..='c' | '\u{d7ff}'];
<a-b> -> <a-b_3> <"A'">;
<"A'"> -> [^ '\u{1}'..='🗿'];
<"A'"> -> T_class self;
self -> '\u{300}';
T_quote -> '"';
T_apostrophe -> '\'';
T_backslash -> '\\';
T_lf -> '\n';
T_class -> _;
<a-b_1> -> T_quote T_apostrophe;
<a-b_2> -> <a-b_1> T_backslash;
<a-b_3> -> <a-b_2> T_lf;
<a-b_4> -> <a-b_3> <"A'">;
}
pub grammar Bytes for [u8] {
S0 -> S_2 T_class;
S0 -> T_xC3 T_xA9;
S0 -> _;
S -> S_2 T_class;
S -> T_xC3 T_xA9;
S -> _;
T_xFF -> b'\xff';
T_apostrophe -> b'\'';
T_class -> b'\x01'..=b'\xff';
T_xC3 -> b'\xc3';
T_xA9 -> b'\xa9';
S_1 -> T_xFF T_apostrophe;
S_2 -> S_1 S;
}
pub grammar Words for [&str] {
S0 -> S_1 T_class_1;
S0 -> T_class_2 T_class_3;
S -> S_1 T_class_1;
S -> T_class_2 T_class_3;
T_class -> ["A B" | "a b"i];
T_class_1 -> ["\"" | "A B"];
T_class_2 -> [^ "x"];
T_class_3 -> _;
S_1 -> T_class S;
}
pub grammar Tokens for [u16] {
S0 -> S_1 T_3;
S0 -> [n if n % 2 == 0];
S0 -> T_underscore T_3_1;
S -> S_1 T_3;
S -> [n if n % 2 == 0];
S -> T_underscore T_3_1;
T_12 -> [1 | 2];
T_3 -> [^ 3];
T_underscore -> [_];
T_3_1 -> [3];
S_1 -> T_12 S;
}
}
