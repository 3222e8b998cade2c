parser grammar TagParser;
options { tokenVocab = TagLexer; }

tag : '<' head=(NAME | 'règle') (EXACT '=' STRING)* '>' # Labelled ;
page : (tag | ~OPEN)* EOF ;
