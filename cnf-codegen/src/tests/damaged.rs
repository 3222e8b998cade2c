//! No call makes the macro panic or hang. The tests of `cnf-grammar` check what it says.

const CALL: &str = r#"
    # [ skip ( W ) ] # [ steps ] # [ allow ( unused , undefined ) ] pub ( crate ) grammar A {
        # [ left ( "+" , '-' ) ] # [ right ( '-' ) ] E -> E ( "+" | '-' ) E | '-' E | < a - b > ** "," ;
        # [ token ] < a - b > ::= [ ^ 'a' ..= 'z' | "_" ] { 1 , 3 } "x"i ? _ + | ( ) ;
        W -> "\t" * ;
    }
    # [ start ( "W" ) ] # [ runtime ( :: a :: b ) ] grammar B from A { W -> W ++ E | ε ; }
    # [ notation ( abnf ) ] grammar C for [ u8 ] = "s=t" { t -> b"x" 0x41 b'a' ..= b'z' ; }
    # [ cfg ( test ) ] grammar D for [ & 'a T < '_ > ] { S -> [ T :: A ( n ) if * n ] [ ^ _ ] _ ; }
    # [ lexer ] # [ generate ] # [ error ( F ) ] # [ keep ( N ) ] # [ ignore_case ( except ( "b" ) ) ] grammar V {
        # [ label ( "v" ) ] # [ left ( "a" ) ] # [ left ( "p" ) ] S : Vec < & 'input str >
            -> x : S "a" y : S at : @ => { f ( x , y , at ) ? } | # [ prec ( "p" ) ] # [ weight ( 0.5 ) ] "b" S
             | ( n : N ** "," | m : ( "c" $ ) ? ) "d" => { n } ;
        # [ token ] N -> ( 'a' ..= 'z' ) + - "e" | "<" ( N | _ ) *? ">" ;
    }
"#;

#[test]
fn damaged_calls_expand_to_something() {
    let words: Vec<&str> = CALL.split(' ').filter(|word| !word.trim().is_empty()).collect();
    let is_faulty = |words: &[&str]| {
        let tokens = words.join(" ").parse().ok()?;
        Some(crate::run(tokens).to_string().contains("compile_error"))
    };
    assert_eq!(is_faulty(&words), Some(false));

    let mut outcomes = [0; 2];
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..300 * super::seed_factor() {
        let mut damaged = words.clone();
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(0..damaged.len()), words[rng.usize(0..words.len())]);
            match rng.u8(0..3) {
                0 => drop(damaged.remove(at)),
                1 => damaged[at] = other,
                _ => damaged.insert(at, other),
            }
        }
        if let Some(is_faulty) = is_faulty(&damaged) {
            outcomes[usize::from(is_faulty)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 2), "{outcomes:?}");
}
