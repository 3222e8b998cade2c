// The parser that goes with ScriptLexer.g4.
parser grammar ScriptParser;

options { tokenVocab = ScriptLexer; }

program    : statement* EOF ;
statement  : expression end ;
end        : ';' | {this.lineEndAhead()}? | {this.closeAhead()}? | EOF ;
expression : atom ('/' atom)* ;
atom       : Name | Regex | Open statement* Close | template ;
template   : Backtick (TemplateText | TemplateOpen expression TemplateClose)* Backtick ;
