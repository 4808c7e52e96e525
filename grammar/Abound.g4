// The syntax of one statement.
//
// frontend/syntax/lexer.cpp stands between the lexer and the parser. It cuts the text into
// statements, turns names into keywords where they act as such, drops trailing commas, and shows
// the lexer every letter and pasted symbol as its ASCII counterpart.
//
// Every decision takes one token of lookahead, so parsing is linear and needs no warm-up.
grammar Abound;

tokens { LET, DEF, KERNEL, QUERY, FOR, AT, FROM, SUBJECT, TO, GIVEN, WITH, AND, OR, NOT, LABEL, ALSO }

statement : (binding | definition | query | condition) EOF ;

binding    : LET NAME ASSIGN condition ;
definition : DEF NAME OPEN_ROUND (NAME (COMMA NAME)*)? CLOSE_ROUND ASSIGN condition ;

// All queries share one form. The checker knows which clauses each takes. ALSO is a comma
// between the equations of a system.
query : (KERNEL NAME ASSIGN)? QUERY condition (ALSO condition)*
        (FOR over=variables)? constraints? (GIVEN given=variables)? settings? ;

constraints : SUBJECT TO condition (COMMA condition)* ;
settings    : WITH setting (COMMA setting)* ;
setting     : NAME ASSIGN expression ;
variables   : variable (COMMA variable)* ;
variable    : NAME list? (region | role=(FROM | TILDE | ASSIGN) expression)? ;
region      : IN (OPEN_SQUARE | OPEN_ROUND) expression COMMA expression (CLOSE_SQUARE | CLOSE_ROUND)
              (AT expression)? ;

// A number passes for a condition here. The checker tells the two apart.
condition   : conjunction (OR conjunction)* ;
conjunction : comparison (AND comparison)* ;
comparison  : NOT* expression (RELATION expression)* ;

expression : term ((PLUS | MINUS) term)* ;
term       : factor ((TIMES | DIVIDE | MATMUL) factor)* ;
factor     : (PLUS | MINUS) factor
           | primary subscripts* (POWER factor | SUPERSCRIPT)?
           ;
primary    : NUMBER
           | STRING
           | NAME arguments?
           | OPEN_ROUND condition CLOSE_ROUND
           | list
           | block
           ;

arguments  : OPEN_ROUND (argument (loop | (COMMA argument)+)?)? CLOSE_ROUND ;
argument   : (LABEL ASSIGN)? condition ;
list       : OPEN_SQUARE expression (loop | (COMMA expression)+)? CLOSE_SQUARE ;
loop       : FOR NAME IN expression COLON expression loop? ;
block      : OPEN_CURLY (binding END)* condition CLOSE_CURLY ;
subscripts : OPEN_SQUARE subscript (COMMA subscript)* CLOSE_SQUARE ;
subscript  : expression slice? | slice ;
slice      : COLON upto=expression? (COLON step=expression?)? ;

NUMBER : (DIGITS ('.' DIGITS?)? | '.' DIGITS) ([eE] [+\-]? DIGITS)?
       | '0' [xX] (HEX+ ('.' HEX*)? | '.' HEX+) ([pP] [+\-]? DIGITS)?
       ;
NAME      : WORD ;
QUALIFIED : WORD ('.' WORD)+ ;  // np.exp, which only ever gets a hint.
STRING    : '"' ~["\n]* '"' | '\'' ~['\n]* '\'' ;

PLUS         : '+' ;
MINUS        : '-' ;
TIMES        : '*' ;
DIVIDE       : '/' ;
MATMUL       : '@' ;
POWER        : '^' | '**' ;
SUPERSCRIPT  : '\u207B'? [\u00B2\u00B3\u00B9\u2070\u2074-\u2079]+ ;
RELATION     : [<>] '='? | [=!] '=' | [\u2260\u2264\u2265] ;
IN           : '\u2208' ;
ASSIGN       : '=' ;
TILDE        : '~' ;
COMMA        : ',' ;
COLON        : ':' ;
OPEN_ROUND   : '(' ;
CLOSE_ROUND  : ')' ;
OPEN_SQUARE  : '[' ;
CLOSE_SQUARE : ']' ;
OPEN_CURLY   : '{' ;
CLOSE_CURLY  : '}' ;
END          : ';' ;
NEWLINE      : '\n' ;

BLANK : ([ \t]+ | '#' ~'\n'* | '\\' [ \t]* '\n') -> skip ;
OTHER : '&&' | '||' | '//' | '/*' | . ;

fragment WORD   : [A-Za-z_] [A-Za-z_0-9]* ;
fragment DIGITS : [0-9]+ ('_' [0-9]+)* ;
fragment HEX    : [0-9a-fA-F] ;
