/* The pure checkers have no numbers, so a file for them defines these names itself. */
Nat = All X. (X -> X) -> X -> X;
succ = lambda n:Nat. lambda X. lambda s:X -> X. lambda z:X. s (n [X] s z);
succ (lambda X. lambda s:X -> X. lambda unit:X. unit);
