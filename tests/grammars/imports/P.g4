parser grammar P;
options { tokenVocab=PL; caseInsensitive=true; }
import Base;
s : (LET name | name | 'k' CAPITALS) EOF ;
