lexer grammar PL;
import BaseL;
LET : 'let' ;
K : 'k' ;
