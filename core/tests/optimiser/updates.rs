//! Random programs that update containers while others hold them: aliases, callers, handlers and
//! captured scopes, all of which must go on seeing the old value.

use fastrand::Rng;

use crate::writer::{Grammar, Writer};

#[rustfmt::skip]
const INTS: &[&str] = &[
    "0", "1", "7", "v", "w size", "text length", "tick",
    "L size", "T length", "L sum", "I L cons first", "I L append last", "I L cons dup size 2 div get",
    "(D K dhas?) (1) (0) if", "D I K dset K dhas? string length", "D I \"a\" dset /a", "D dkeys size",
    "N /xs size", "N /inner /table dkeys size", "G 1 get size", "I I + 50 mod", "m ^length-of", "D I %k *table/a pop /k",
];
#[rustfmt::skip]
const BOOLS: &[&str] = &[
    "true", "false", "tick 3 mod 0 ==", "I odd?", "L () ==", "L L ==", "T \"\" !=", "T T <", "D D ==", "D K dhas?",
    "L I in?", "L quotation?", "T stringlike?", "L null ==", "N N ==",
];
#[rustfmt::skip]
const KEYS: &[&str] = &["\"a\"", "'b", "\"k3\"", "\"k30\"", "tick 9 mod string", "\"k\" I string suffix"];
#[rustfmt::skip]
const LISTS: &[&str] = &[
    "w", "w", "w", "()", "(1 2 3)", "long", "nest /xs", "grid 1 get", "m ^items",
    "I L append", "I L cons", "L I swons", "I L prepend", "I L cons rest", "I L append rest", "I L cons I 0 set",
    "I L append I over size pred set", "I L append dup size pred remove", "I L cons 0 remove", "I L cons I 1 insert",
    "L I over size insert", "L I 0 insert", "L L concat 90 take", "(1 2) L concat", "L (3) concat", "L 2 drop", "L 35 drop", "L 3 take", "L 36 take",
    "I L cons 0 over size 2 div slice", "I L append dup size 3 div over size pred slice", "L reverse", "L (succ) map", "L (odd?) filter", "L (<) sort",
    "L I push", "I L op-push", "I L generic-push", "L I named-push", "L 3 carry", "L 40 carry 80 take", "L 3 branch", "(1 2 3) L (:e =acc e acc append) reduce",
    "(B) (I L append) (L) if", "L I (I swap cons) dip pop", "L (I) dip append", "L dup I swap append pop", "L dup I swap append nip",
    "L ((I swap append) (I swap cons)) tap", "L ((I swap append) (I swap cons)) cleave concat 70 take", "L (I swap append) keep pop",
    "(L L) => first", "L =made {made :xs} => /xs", "L (quot) expect first", "((I L append F) (pop w)) try", "L =w I w append S", "N /xs", "G 0 get",
    "D dkeys (length) map", "D I %a dkeys rest 3 take (length) map", "I L cons 1 remove", "I L cons I L cons concat I 1 insert", "L quote () swap concat first", "I L append dup S print!",
];
#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "text", "text", "\"\"", "\"ab\"", "page", "nest /text",
    "T I string suffix", "T I string prefix", "\"<\" T suffix", "\">\" T prefix", "T T suffix 0 1500 substr", "T 'sym suffix", "'sym T suffix",
    "T \"xyz\" suffix 2 9999 substr", "T \"xyz\" prefix 0 over length 2 - substr", "T \"!\" suffix dup length 2 - 0 max-of 2 substr",
    "T \"0123456789\" prefix 5 300 substr", "T 3 carry-text", "T 45 carry-text", "T uppercase", "T :held held \"+\" suffix held length string suffix",
    "(B) (T \"y\" suffix) (T) if", "\"$1.\" (T) =%", "\"<$2$1>\" (T page page suffix) =%", "(I page page suffix T) => \",\" join",
];
#[rustfmt::skip]
const DICTS: &[&str] = &[
    "table", "table", "{}", "{1 :a}", "wide", "nest /inner /table",
    "D I K dset", "D I %a", "D K ddel", "D I K dset K ddel", "D I K dset I K dset", "D I add", "D I %a 'rec set-type", "D 'rec set-type I %a \"\" set-type dsort", "D I K dset ddup", "D 3 carry-table", "D 30 carry-table",
    "D 'point set-type I %a ddup", "D 'point set-type I %a moved ddup", "(B) (D I K dset) (D) if", "D dup I K dset pop", "(1 2) D (dup string dset) reduce",
];
#[rustfmt::skip]
const NESTS: &[&str] = &[
    "nest", "N L %xs", "N T %text", "N dup /xs I swap append %xs", "N :n n n /inner n /inner /table I K dset %table %inner",
    "N :n n /xs =xs n I xs cons %xs", "N dup /text \"n\" suffix %text", "N I nest-push I nest-push", "N I %count", "N :n n n /inner D %table %inner",
];
#[rustfmt::skip]
const GRIDS: &[&str] = &[
    "grid", "G L 0 set", "G =g g g 1 get I 0 set 1 set", "G =g g 1 get =row g I row append 1 set", "I L cons G append 45 take",
    "G (I swap cons) map", "G dup first I swap append 0 set",
];
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "", "show", "tick @v", "L #w", "L #w", "L #w", "T @text", "D @table", "N @nest", "G #grid", "L =w", "L print!", "T print!", "D print!", "N print!", "G print!",
    "S S", "S S S", "(S) 3 times", "(S) 14 times", "(B) (S) when", "L =held S held print!", "L S #w", "L show #w", "T S @text", "D S @table", "N S @nest",
    "((L F #w) (pop)) try", "((N F @nest) (pop show)) try", "((T F @text) (pop) (S)) try", "((D (B) (F) when @table) (/error print!)) try",
    "L =w scope @kept S", "kept print!", "(w print! I w append #w) kept with", "I m ^add", "m ^items print!", "m print!", "m L %extra pop", "'w source print!",
    "L 5 take (@v S) foreach", "0 L (+) foreach print!", "L :run run get-stack print! clear-stack", "L -> get-stack print! clear-stack", "L get-stack print! pop",
    "(a) D I %a with print!", "(I :fresh fresh k3 + @a a k3) D I %a I %k3 with + print!", "(~a I :k5 scope) D I %a with print!",
    "D (a succ @a a size +) %f I %a I %size ^f print!", "(I @a S scope) D I %a with @kept", "D I \"/a\" dset (rec /a) %f {1 :a} %rec ^f print! print!", "D I %a ^a print!", "L L append print!", "L dup dup append append size print!", "L 6 wrap print!", "L 70 wrap print!", "L type print!", "D I %a dkeys first print!", "D I %a dkeys =held D @table held last print! held print!", "D 'rec set-type I %a dtype print!",
    "m I m ^items append quote %items pop", "m L %run m /run I swap append %run /run print!", "m D %more ^more print!", "ROOT L quote %p pop",
];
#[rustfmt::skip]
const FAILURES: &[&str] = &["nowhere", "0 9999 set", "1 0 div", "show 1 +", "{\"E\" :error \"m\" :message} raise"];

const GRAMMAR: Grammar = &[
    ('I', INTS),
    ('B', BOOLS),
    ('K', KEYS),
    ('L', LISTS),
    ('T', TEXTS),
    ('D', DICTS),
    ('N', NESTS),
    ('G', GRIDS),
    ('S', STATEMENTS),
    ('F', FAILURES),
];

pub fn program(seed: u64) -> String {
    let rule = r#"1 :x 2 :y 3 :z 0 :ticks (ticks succ dup @ticks) :tick {} :kept
        (1 40) range =long long =p (4 5) =q "0123456789" 60 repeat :page page :text
        (1 400) range {} (dup string "k" prefix dset) reduce 1 %a :wide wide :table
        {} long %xs page %text {} wide %table %inner :nest long (pop long) map 34 take =grid
        {} long quote %items (items append 0 swap cons 60 take #items) %add (items size) %length-of +m
        (p print! q print! text length print! table print!) :show
        ((>) (pop) (nip) if) :max-of (swap append) :push (:e =l e l append) :named-push
        (:e :d d e e string dset) :add (:e :n n e n /xs append %xs) :nest-push
        (symbol op-push (a :e quot :l ==> quot :r) (e l append #r)) ::
        (symbol generic-push (int :e (quot|string :t) :l ==> t :r) (e l cons #r)) ::
        (symbol moved (dict:point :d ==> dict:point :r) (d 0 %moved @r)) ::
        (:n =acc (n 0 ==) (acc) (n acc cons n swap append n pred carry acc first acc last + swap append) if) :carry
        (:n =acc (n 0 ==) (acc) (n acc append n pred branch 2 take acc 0 0 insert n pred branch concat) if) :branch
        (:n :acc (n 0 ==) (acc) (acc "-" suffix n string prefix n pred carry-text acc 0 3 substr suffix) if) :carry-text
        (:n :acc (n 0 ==) (acc) (acc n n string dset n pred carry-table acc n succ string dhas? %seen) if) :carry-table
        (:n =l (n 0 ==) (l) (long n l append 0 set n pred wrap) if) :wrap
        (S S) :step
        (((step S p 80 take #p q 80 take #q text 0 900 substr @text) (format-error print! clear-stack)) try) 15 times
        show nest print! grid print! long print! page print! wide print! L T D N"#;
    Writer::new(Rng::with_seed(seed), GRAMMAR).write(rule, 4)
}
