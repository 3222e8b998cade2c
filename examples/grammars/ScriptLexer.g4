// A lexer that leans on code, for the manual's section on what to write in its place.
lexer grammar ScriptLexer;

Name          : [a-z]+ ;
Regex         : {this.regexMayFollow()}? '/' ~[/\n]+ '/' ;
Slash         : '/' ;
Semicolon     : ';' ;
Open          : '{' {this.depth++;} ;
TemplateClose : {this.depth == 0}? '}' -> popMode ;
Close         : '}' {this.depth--;} ;
Backtick      : '`' -> pushMode(TEMPLATE) ;
Space         : ' '+ -> skip ;
LineEnd       : '\n' -> channel(HIDDEN) ;

mode TEMPLATE;

TemplateEnd   : '`' -> type(Backtick), popMode ;
TemplateOpen  : '${' -> pushMode(DEFAULT_MODE) ;
TemplateText  : ~'`' ;
