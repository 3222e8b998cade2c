//! What the search cannot settle is paid for where it stands. The limits count the bytes and steps.

use cnf_grammar::{Grammar, Limits, Tree, cnf_grammar};

/// Too little for a forest of the whole input.
const LEAN: Limits = Limits::DEFAULT
    .memory(1 << 20)
    .tree_memory_per_symbol(250)
    .work(20_000_000)
    .work_per_symbol(200);

cnf_grammar! {
    /// A statement needs no `;`, so `f(x):g()` can also be `f` and then `(x):g()`.
    #[lexer] #[skip(Space)] #[allow(ambiguity)]
    grammar Script {
        Block -> Stmt*;
        Stmt -> Var "=" Expr | Call;
        Var -> Name | Prefix "." Name;
        Prefix -> Var | Call | "(" Expr ")";
        Call -> Prefix Args | Prefix ":" Name Args;
        Args -> "(" Expr ** "," ")";
        #[left("+")]
        Expr -> Prefix | Expr "+" Expr | "1" | "{" Expr ** "," "}" | "function" "(" ")" Block "end";
        #[token] Name -> ('a'..='z')+;
        Space -> [' ' | '\n']+;
    }
}

fn texts<'i, G: Grammar>(tree: &Tree<'i, G>) -> Vec<&'i str> {
    tree.root().children().map(|it| it.text()).collect()
}

#[test]
fn a_long_argument_is_not_paid_for_at_each_depth() {
    let input = "f(function() ".repeat(5) + &"a = b + 1\n".repeat(20_000) + &" end)".repeat(5);
    let limits = LEAN.work(40_000_000);
    assert!(Script::forest_with_limits(&input, limits).is_err());
    assert_eq!(texts(&Script::parse_with_limits(&input, limits).unwrap()), [&input]);
}

#[test]
fn an_ambiguous_line_pays_for_itself_only() {
    let line = "s = f(x):g()";
    let alone = texts(&Script::forest(line).unwrap().trees().next().unwrap());
    assert_eq!(alone, ["s = f", "(x):g()"]);

    let table = format!("t = {{{}1}}\n", "a.b + 1, ".repeat(20_000));
    let input = format!("{line}\n{table}{line}");
    assert!(Script::forest_with_limits(&input, LEAN).is_err());
    let found = texts(&Script::parse_with_limits(&input, LEAN).unwrap());
    assert_eq!(found, [&alone[..], &[table.trim()], &alone].concat());

    let many = format!("{}{line}\n", "a = b + 1\n".repeat(100)).repeat(300);
    assert_eq!(texts(&Script::parse_with_limits(&many, LEAN).unwrap()).len(), 102 * 300);
}

#[test]
fn left_recursion_in_an_option_is_a_loop() {
    cnf_grammar! { grammar List { L -> (L ",")? I; I -> "a"; } }
    let input = "a,".repeat(50_000) + "a";
    let tree = List::parse_with_limits(&input, LEAN.tree_memory_per_symbol(100)).unwrap();
    assert_eq!(tree.find_all(List::I).count(), 50_001);
}

#[test]
fn a_rule_that_needs_the_forest_costs_nothing_until_it_is_reached() {
    cnf_grammar! {
        grammar Optional { S -> L "ab" | "#" M; L -> "a" L | "a"; M -> (M ",")? "m"; }
        grammar Hidden { S -> L "ab" ("#" M)?; L -> "a" L | "a"; M -> "+"? M "m" | M | "m"; }
    }
    let letters = "a".repeat(5000) + "b";
    assert!(Optional::parse_with_limits(&letters, LEAN).is_ok());
    let input = letters + "#+mm";
    let tree = Hidden::parse_with_limits(&input, LEAN).unwrap();
    assert_eq!(tree.find(Hidden::M).unwrap().text(), "+mm");
}

#[test]
fn ambiguous_lines_in_a_long_expression_pay_for_themselves_only() {
    let body = format!("{}s = f(x):g()\n", "a = b + 1\n".repeat(100)).repeat(200);
    for input in [format!("f = function() {body} end"), format!("f(function() {body} end)")] {
        assert!(Script::forest_with_limits(&input, LEAN).is_err());
        let tree = Script::parse_with_limits(&input, LEAN).unwrap();
        assert_eq!(tree.find_all(Script::Stmt).count(), 1 + 102 * 200);
    }
}

cnf_grammar! {
    /// As in Java's specification, most options begin with a name and part only later.
    #[lexer] #[skip(Space)] #[allow(ambiguity)]
    grammar Calls {
        Block -> "{" Stmt* "}";
        Stmt -> Short | Long | Block | Target "=" Expr ";" | Expr "++" ";" | Expr ";";
        Short -> "if" "(" Expr ")" Block;
        Long -> "if" "(" Expr ")" Block "else" Block;
        Target -> Field | Index | Name;
        Expr -> Lambda | Class | Index | Field | Call | Plain;
        Lambda -> Name "->" Expr;
        Class -> Name "." "class";
        Index -> (Call | Plain) "[" Expr "]";
        Field -> (Call | Plain) "." Name;
        Call -> Name "(" Args? ")";
        Args -> Expr ++ ",";
        Plain -> Name;
        #[token] Name -> ('a'..='z')+;
        Space -> " ";
    }
}

#[test]
fn options_that_begin_alike_cost_little_time_and_no_memory() {
    let line = "if (a) { f(g(h(a, b), c), d); x = y; } else { f(a); }";
    let input = format!("{{{}}}", line.repeat(3000));
    let limits = Limits::DEFAULT
        .memory(1 << 20)
        .tree_memory_per_symbol(90)
        .work(3_200_000)
        .work_per_symbol(0);
    assert_eq!(
        Calls::parse_with_limits(&input, limits).unwrap().find_all(Calls::Long).count(),
        3000
    );
}

#[test]
fn a_chain_of_else_if_is_linear_between_brackets_too() {
    cnf_grammar! {
        #[lexer] #[skip(Space)] #[allow(ambiguity)]
        grammar Branches {
            Stmt -> "{" Stmts "}" | "if" Stmt | "if" Stmt "else" Stmt | "x";
            Stmts -> Stmt*;
            Space -> " ";
        }
    }
    let input = format!("{{{}{{{}x}}}}", "if x else x ".repeat(1000), "if x else ".repeat(20_000));
    assert_eq!(
        Branches::parse_with_limits(&input, LEAN).unwrap().find_all(Branches::Stmt).count(),
        43_003
    );
}
