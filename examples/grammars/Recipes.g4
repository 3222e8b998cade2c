// A book of recipes.
grammar Recipes;

options { caseInsensitive = true; }

book   : recipe* EOF ;
recipe : 'recipe' TITLE ('serves' NUMBER)? step+ 'end' ;

step
    : 'take' items+=item (',' items+=item)*  # Take
    | verb=WORD ('for' amount TIME)?         # Work
    ;

item : amount MEASURE? 'of' WORD ;

amount
    : amount ('*' | '/') amount
    | amount ('+' | '-') amount
    | '(' amount ')'
    | NUMBER
    ;

MEASURE : 'k'? 'g' | 'm'? 'l' | 'tsp' ;
TIME    : 's' | 'min' | 'h' ;
WORD    : [a-z]+ ('-' [a-z]+)* ;
NUMBER  : DIGIT+ ('.' DIGIT+)? ;
TITLE   : '\'' ~['\r\n]* '\'' ;
NOTE    : '#' ~[\r\n]* -> channel(HIDDEN) ;
BLANK   : [ \t\r\n]+ -> skip ;

fragment DIGIT : [0-9] ;
