parser grammar Base;
options { tokenVocab=BaseL; }
name : ID ;
