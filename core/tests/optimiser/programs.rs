//! Random programs. Most parts are well typed, so that runs get far; a few are pure mischief.

use fastrand::Rng;

use crate::writer::{Grammar, Writer};

/// In a rule, `I`, `B`, `L` and `S` stand for an int, a bool, a list and a statement that leaves
/// the stack alone. `X` is mischief.
#[rustfmt::skip]
const INTS: &[&str] = &[
    "0", "1", "3", "-7", "v", "v", "v", "w size", "rec /a", "m ^count", "*m/count",
    "I I +", "I I -", "I I * 1000 mod", "I 3 div", "I succ", "I pred", "I dup *  97 mod",
    "I I swap -", "I I nip", "I I over + +", "I I I rollup - -", "I I I rolldown - -",
    "I I I pick + + +", "I I pop", "I I (succ) dip -", "I I (S I +) dip -", "I (S pred) keep +",
    "I (dup *) keep -", "(B) (I) (I) if", "I (2 >) (pred) (S succ) if", "I (S even?) (I +) when",
    "I (pop B) (succ) unless", "I (((0 <) (1)) ((dup 3 >) (2 -)) ((S 2 ==) (I)) ((pop B) (5)) ((pop true) (6))) case",
    "I (((dup odd?) (succ)) ((dup 5 >) (S))) case", "I f", "I I g", "I I op", "I m ^add", "I *m/add", "I m ^twice", "(I) ->",
    "(I :v S v) ->", "L sum", "L 0 (+) reduce", "I L cons first", "I 5 mod (dup 0 >) (pred S) while",
    "I (I +) 3 times", "I (succ) 30 times", "(v I +) {2 :v} with", "I 1.5 * int", "I 2 / int",
    "I (I +) twice", "I (S succ) (I -) both", "(I) :k S k", "(I) =k S k ->", "(I) =k (B) ((I) #k) when k ->",
    "(3) :k (B) ((I 1 +) @k) when k", "rec I %a I %b /a", "{} L %l I %i /l size", "rec dup %self /a", "I string length", "\"$1$2\" (v I) =% length", "0 I ((dup 0 >) (pred)) cleave pop pop", "I 4 mod (dup 1 <) (succ) (dup pred) (+) linrec",
    "I 255 bitand I bitxor", "I 2 shl 1 shr I bitor", "I ((succ) (S I +)) cleave -", "I I ((pred) (I *)) spread + 1000 mod",
    "I ((succ) pred (S I +)) tap", "L (I >) find", "I L cons (I +) (S +) map-reduce", "L 0 (S swap I + -) reduce", "0 L (S +) foreach",
    "((I) (pop 0)) try", "((S (B) ({\"E\" :error \"m\" :message} raise) when I) (/message length)) try",
    "I 4 mod deep", "I 3 mod I even-steps", "I peek", "I I nested-op", "I early", "{v :a y :b} => /a", "*rec/a", "rec ^a", "(a I +) rec with",
    "I {(n +) :f 3 :n} ^f", "I *lib/scaled", "I *lib/checked", "I 'k define k", "I I (+) cons ->", "I 3 mod ((1) (2 3 +) (v)) swap dup * 3 mod get ->",
    "I O ^get", "I O ^twice", "O ^n", "O :o I *o/get", "I O ^step", "I O ^outer", "I O ^outer O ^n +", "I 9 mod small-op", "I odd-out", "I counted-op",
    "I I generic-op", "I 0.5 + I generic-op int", "I string I string generic-op length", "I (int) expect ->", "I L (quot num|null) expect -> size +", "(- 1 v) >>", "(I I) => -> -",
    "I code ->", "I (odd?) code code if", "I natural-op", "L (I +) map I swons last", "I rec swap %a dup /a succ %a /a",
];
#[rustfmt::skip]
const BOOLS: &[&str] = &[
    "true", "false", "v 2 <", "I I <", "I I >", "I I <=", "I I >=", "I I ==", "I I !=", "I odd?",
    "B not", "B B and", "B B or", "B B xor", "((B) (S B)) &&", "((B) (B) (B)) ||", "L L ==",
    "I ((dup 0 >) (dup 9 <)) && nip", "I ((0 >) (B)) &&", "I string \"3\" <", "I 1.0 * I <=", "rec ?a",
    "v (I :x I :y I :z S I) -> <", "(B) (S B) dequote-and", "(S B) (B) dequote-or", "B (B) dequote-and", "((v 3 <) (B) (v) if) (S B) dequote-or",
    "L (I >) any?", "L (S odd?) all?", "L (odd?) one?", "L (pop I) all?", "I string I string ==", "I 0.5 + I <", "I null ==",
];
#[rustfmt::skip]
const LISTS: &[&str] = &[
    "()", "(1 2 3)", "w", "w", "I L cons", "L I swons", "I L append", "L (I +) map", "L (pop B) filter",
    "L (>) sort", "L (S <) sort", "L L concat 6 take", "I L cons rest", "L reverse", "(I I) =>", "(v v 2 * dup rec /a) =>", "(v v pop) =>",
    "L L cons first", "I I () cons cons", "L dup cons rest", "I w cons rest", "L dup I swap append pop", "I L cons I 0 set",
    "L (S odd?) reject", "L (I <) partition swap concat", "L I (+) cons map", "L () (swap cons) reduce", "(I (S I) v) =>", "L I push", "I L op-push",
    "(1 14) range (I +) map 9 drop", "(1 14) range (pop B) filter 4 take", "() (I swap append) 3 times", "(B) (I w append) (w) if",
];
#[rustfmt::skip]
const OBJECTS: &[&str] = &[
    "objects x 2 mod dup * get", "objects y 6 mod dup * 6 mod get", "objects 4 get", "thing",
    "objects I dup * 3 mod get", "O I %n", "I make",
];
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "", "v succ @v", "v print!", "I @v", "I :v", "I print!", "L =w", "L #w", "L print!", "S S", "S S S",
    "I w append #w w 5 take #w", "w I swap append #w", "w I swons #w", "w =held I w cons #w held print!",
    "I w cons #w w I 0 set #w", "I w cons =held held #w w I 0 set #w held print!",
    "(0 1 2) rest #w w B 1 set #w w print! w L 0 set #w w print! w v 0 set #w w v 1 set #w",
    "B :flag flag w append #w w print! () #w", "(1 2) #w (w -> + print! w v 0 set #w) 20 times",
    "I w cons #w w rest #w", "w w cons #w w rest #w", "w rest #w",
    "I w I swap append #w print!", "rec I %a @rec", "rec I I + \"b\" dset @rec rec print!", "m I %count pop",
    "m I %count @m", "(B) (S) when", "(B) (S) (S) if", "(S) 2 times", "(S) 25 times",
    "0 :i (i 20 <) (S i succ @i) while", "0 :i (i :j j 3 <) (S i succ @i) while", "L (@v S) foreach",
    "((S) (dup /message print! /line print!) (S)) try", "(S X S) ->", "((X) (/error print!)) try",
    "I I @v @v", "v I @v print!", "I :v scope @kept", "kept print!", "(v) kept with print!",
    "(S) =w w -> () =w", "get-stack print!",
    "O @thing", "bump", "(bump S) 3 times", "w I push #w w 5 take #w", "I w op-push 4 take #w", "L =w grow w print!", "\"\" :s (s I string suffix @s) 3 times s print!",
    "((S X S) (/error print! S)) try", "((S X)) try", "I ((succ) (print! 1)) tap!", "(S) :k k k", "(I +) #code", "(1 14) range (:v S) foreach",
    "null :best L (=e e quote #best) foreach best print!", "rec 'a ddel I %a @rec", "I 4 mod deep @v", "(I 3 mod deep 1 >) (S) (S) if",
];
#[rustfmt::skip]
const MISCHIEF: &[&str] = &[
    "(v 1 +) :succ", "(pop 1) :dup", "(2 3 +) @v", "\"x\" @v", "2.5 @v", "pop", "1", "swap", "dup",
    "clear-stack", "nowhere", "9223372036854775807 succ", "1 0 div", "'v seal", "~v", "return",
    "(pop pop pop 4) :if", "(pop pop) :define", "(pop pop) :bind", "7 :size", "(v) w cons first #w",
    "(1 v 3) #w", "(I) :v", "(v) set-stack", "(1) () () if", "(pop pop B) (S) when", "(X B) (S) (S) if",
    "(B X) () while", "(S) -1 times", "ROOT 5 \":v\" dset pop", "ROOT (I) %v pop", "ROOT 'v ddel pop",
    "'v ROOT publish", "\"8 :v\" eval", "(pop) 'v define-sigil vv", "line-info print!", "w @w",
    "'dup unseal (1) @dup", "((X) (B)) ||", "(((X) (S)) ((B) (X))) case", "I (X) dip", "I I (X) times", "(X) m with",
    "{\"Mine\" :error \"m\" :message} raise", "L (X) map pop", "L (X B) sort pop", "5 6 swons",
    "m (pop 7) %add pop", "m 'count ddel pop", "m (2 3 +) %count pop", "m 9 %v pop", "{1 :count (pop v) :add} +m",
    "{1 :count (count +) :add} @m", "(pop 8) @f", "6 @f", "(1 +) @op", "2.5 I op pop", "m (v) %twice pop",
    "2.5 @n", "\"s\" @x", "(1) @x", "'x seal", "~x", "scope pop", "(pop 2) #code", "7 @code", "{5 :b} @rec", "{(1 2 +) :a} @rec", "lib 5 %factor pop",
    "O (pop 3) %get @thing", "O (1 2 +) %n @thing", "O 'n ddel @thing", "O 4 %x @thing", "O (7 +) %succ @thing", "(odd?) 'small typeclass", "(pop 1) 'natural typeclass", "(v pop v) #w",
];

// The same for code that keeps to ints, around the edges of 32 bits, and mostly stays compiled.
#[rustfmt::skip]
const SMALL_INTS: &[&str] = &[
    "0", "1", "2", "-7", "v", "v", "v", "v succ", "v 1 -", "v v +", "2147483647", "-2147483648", "65536",
    "I I +", "I I -", "I I * 100003 mod", "I 3 div", "I -1 div", "I succ", "I pred", "I dup +", "I dup succ -",
    "I I over - +", "I f", "I I g", "I 4 mod tree", "I 50 mod 0 swap down", "(B) (I) (I) if", "(B) (I :v v) (S I) if",
    "I (2 >) (pred) (S succ) if", "I I (<) (+) (-) if", "I (dup 0 ==) (S succ) unless", "I (v >=) (I +) when",
    "I 9 mod (dup 0 >) (pred S) while", "I (I +) 5 times", "I 4 mod 5 (<) (succ 5) while 1",
];
#[rustfmt::skip]
const SMALL_BOOLS: &[&str] =
    &["true", "v 2 <", "v 1 >", "v 0 ==", "v 3 !=", "1 v <=", "v y >=", "x v <", "I I <", "v odd?"];
#[rustfmt::skip]
const SMALL_STATEMENTS: &[&str] = &[
    "", "v succ @v", "v print!", "v :v", "I 1000 mod @v", "I :v", "I =v", "I 1000 mod #v", "S S", "S S S", "(B) (S) when",
    "(B) (S) unless", "(B) (S) (S) if", "(S) 6 times", "0 :i (i 7 <) (S i succ @i) while", "I :v S v print!",
    "((0 :i (true) (S i succ @i 1 i 6 - div @v) while) (/line print!)) try", "(S X S) ->", "((X) (/error print!)) try",
    "(B) (X) when", "(S) kept with", "I :v scope @kept kept print!",
];

pub fn program_on_ints(seed: u64) -> String {
    const GRAMMAR: Grammar = &[
        ('I', SMALL_INTS),
        ('B', SMALL_BOOLS),
        ('S', SMALL_STATEMENTS),
        ('L', LISTS),
        ('X', MISCHIEF),
    ];
    let rule = "1 :x 2 :y 3 :z (4 5) =p () =q {} :kept {1 :count (count +) :add} +m 0 :i
        (:x x 1 +) :f (+) :g (:n (n 1 <) (n) (n 1 - tree n 2 - tree + x +) if) :tree
        (:n (n 0 >) (n + n pred down) when) :down
        (:x S (B) (I) (I) if) :first-word (:y :z S I) :second-word
        10 20 30
        (((S I first-word I second-word print! S) (format-error print!)) try) 12 times
        x print! y print! z print! S S";
    Writer::new(Rng::with_seed(seed), GRAMMAR).write(rule, 4)
}

pub fn program(seed: u64) -> String {
    const GRAMMAR: Grammar = &[
        ('I', INTS),
        ('B', BOOLS),
        ('S', STATEMENTS),
        ('O', OBJECTS),
        ('L', LISTS),
        ('X', MISCHIEF),
    ];
    let rule = "1 :x 2 :y 3 :z (4 5) =p () =q {1 :a} :rec {} :kept
        {0 :count (count + 100 mod dup @count) :add (add add x +) :twice} +m
        {2 :factor (factor *) :scaled} +lib ((symbol checked (int :n ==> int :r) (n factor + @r)) ::) lib with
        (succ) =code (x succ 50 mod @x) :bump (1 p append 5 take #p) :grow (swap append) :push (y +) :peek
        (symbol op-push (a :e quot :l ==> quot :r) (e l append #r)) ::
        (:n (n 0 >) (n pred deep n + (n 2 ==) ((y 3 mod 0 ==) (X) when bump) when) (x) if) :deep
        (:z :n (n 0 >) (n pred z succ odd-steps) (z) if) :even-steps (:y :n (n 0 >) (n pred y z + even-steps) (y) if) :odd-steps
        (symbol nested-op (int :a int :b ==> int :r) (a b op 3 mod deep @r (a odd?) (return) when r succ @r)) ::
        (:n (n 2 >) (return) when) :leave (symbol early (num :n ==> int :r) (1 @r ((n leave) () (r succ @r)) try 5 @r)) ::
        (-99 >) 'natural typeclass (symbol natural-op (natural :n ==> int :r) (n succ @r)) ::
        (:n (n +) :get (get get) :twice (n succ 50 mod @n n +) :step (x + succ) :outer scope) :make
        ({1 :n (n +) :get (get get) :twice (n *  9 mod) :step (x +) :outer} {2 :n (n -) :get (get succ) :twice (pred) :step (y +) :outer 5 :y}) =objects
        (3 make 4 make objects first (1 +) %get objects last 0 %extra) => objects swap concat #objects objects first :thing
        (:k k -9 > k 9 < and) 'small typeclass (symbol small-op (small :n ==> natural :r) (n n * @r)) ::
        (dup 7 mod 0 == (x 0 >) (not) when) 'odd-one typeclass (symbol odd-out (int :n ==> odd-one :r) (n 3 * @r)) ::
        (z succ 9 mod @z pop true) 'counted typeclass (symbol counted-op (counted :n ==> int :r) (n @r)) ::
        (symbol generic-op ((int|num|string :t) :a t :b ==> t :r) (a @r (y 4 mod 0 ==) (1.5 @r) when (z 5 mod 0 ==) (x 2 mod deep pop) when)) ::
        (:k k k) :twice (=k =l l -> k ->) :both
        (:x x 1 +) :f (+) :g (symbol op (int :x int :y ==> int :z) (x @z)) ::
        (:x S (B) (x) (x 2 *) if) =later-f (swap S -) =later-g
        (symbol later-op (int :x int :y ==> int :r) ((B) (I @r return) when S I @r)) ::
        10 20 30
        (((S S I later-f -> I later-g -> I later-op print! S) (format-error print!)) try) 20 times
        x print! y print! z print! p print! q print! S S";
    Writer::new(Rng::with_seed(seed), GRAMMAR).write(rule, 4)
}
