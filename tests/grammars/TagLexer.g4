lexer grammar TagLexer;
options { caseInsensitive = true; }
import Blanks;
tokens { STRING }

OPEN : '<' -> pushMode(INSIDE) ;
TEXT : ~[<#]+ ;

mode INSIDE;
CLOSE : '>' -> popMode ;
RULE  : 'règle' ;
EXACT options { caseInsensitive = false; } : 'Id' ;
NAME  : [a-z]+ ;
IS    : '=' ;
QUOTE : '"' -> more, mode(QUOTED) ;
GAP   : ' '+ -> channel(HIDDEN) ;

mode QUOTED;
END : '"' -> type(STRING), mode(INSIDE) ;
ANY : . -> more ;
