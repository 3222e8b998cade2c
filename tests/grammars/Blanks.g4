lexer grammar Blanks;
NOTE : '#' .*? ('\n' | EOF) -> skip ;
TEXT : 'overridden' ;
