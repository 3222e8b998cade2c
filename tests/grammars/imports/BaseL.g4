lexer grammar BaseL;
options { caseInsensitive=true; }
ID : [a-z]+ ;
CAPITALS : [A-Z]+ ;
SPACE : ' ' -> skip ;
