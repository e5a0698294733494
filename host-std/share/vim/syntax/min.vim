" Generated from the operator tables of min. Do not edit.
if exists("b:current_syntax")
  finish
endif

syntax iskeyword 33,35-39,42-122,124,126,128-255
syntax sync fromstart

syntax match minWord "\k\+"
syntax match minSigil "[!#$%&'*+/:<=>?@\^~]\%(\k\+\|\ze\"\)"
syntax match minNumber "-\=\%(0x\x\+\|0o\o\+\|0b[01]\+\|\d\+\%(\.\d*\)\=\%([eE][-+]\=\d\+\)\=\)"
syntax match minNumber "\.\d\+\%([eE][-+]\=\d\+\)\="
syntax match minBracket "[(){}]"
syntax match minEscape "\\\%(u\x\{4}\|.\)" contained
syntax region minString start=+"+ skip=+\\.+ end=+"+ contains=minEscape
syntax match minComment "\%(;\|//\|\%^#!\).*" contains=@Spell
syntax region minComment start="/\*" end="\*/" contains=@Spell
syntax keyword minConstant true false null
syntax keyword minKeyword # ' -> : :: = =-= ==> => >< >> @ ROOT ^ apply args bind bool call case
syntax keyword minKeyword compiled? debug? define define-sigil defined-sigil? defined? delete
syntax keyword minKeyword delete-sigil dequote eval exit expect expect-empty-stack float foreach
syntax keyword minKeyword format-error from-json from-yaml gets help if import infix-dequote
syntax keyword minKeyword inspect int invoke line-info linrec lite? load load-symbol loglevel
syntax keyword minKeyword loglevel? mini? module module-sigils module-symbols operator opts parse
syntax keyword minKeyword prefix-dequote prompt publish puts puts! quit quote quote-bind
syntax keyword minKeyword quote-define raise raw-args read remove-symbol require return
syntax keyword minKeyword save-symbol saved-symbols scope scope-sigils scope-symbols seal
syntax keyword minKeyword seal-sigil sealed-sigil? sealed? set-type sigils source stored-symbols
syntax keyword minKeyword string symbols tap tap! times to-json to-yaml try type typeclass unless
syntax keyword minKeyword unquote unseal unseal-sigil version when while with
syntax keyword minOperator ! !! != $ % & && * + - -inf . .. / < <= =% == =~ > >= abs accept acos
syntax keyword minOperator aes all? and any? append apply-interpolate asin ask at atan atime avg
syntax keyword minOperator bitand bitnot bitor bitxor boolean? capitalize cd ceil chmod choose chr
syntax keyword minOperator clear clear-stack cleave close column-print concat confirm connect cons
syntax keyword minOperator cos cosh cp cpu crypto ctime d2r datetime ddel ddup debug debug! decode
syntax keyword minOperator decode-url dequote-and dequote-or dget dhas? dict dictionary? difference
syntax keyword minOperator dip dir? dirname div dkeys download dpairs dpick drop dsdelete dsdelete!
syntax keyword minOperator dset dsget dshas? dsinit dsinit! dsort dspost dspost! dsput dsput!
syntax keyword minOperator dsquery dsread dstore dswrite dswrite! dtype dup dvalues e encode
syntax keyword minOperator encode-url env? error error! escape even? exists? expect-all expect-any
syntax keyword minOperator fappend fatal fatal! file? filename filter find first flatten float?
syntax keyword minOperator floor fperms fread from-bin from-hex from-semver fs fsize fstats ftype
syntax keyword minOperator fwrite get get-content get-env get-stack getchr hardlink harvest hidden?
syntax keyword minOperator http id in? indent indexof inf info info! insert integer? interpolate
syntax keyword minOperator intersection io join keep last length listen ln log10 log2 logic
syntax keyword minOperator lowercase ls ls-r map map-reduce mapkey match math md4 md5 mkdir mod
syntax keyword minOperator mtime mv nan net newline nip not notice notice! now null? num number?
syntax keyword minOperator odd? one? or ord os over parse-url partition password pi pick pop pow
syntax keyword minOperator pred prefix prepend print print! product put-env putchr quotation?
syntax keyword minOperator quote-map r2d r2g random randomize range recv recv-line reduce regex
syntax keyword minOperator reject remove repeat replace request rest reverse rm rmdir rolldown
syntax keyword minOperator rollup round run search semver-inc-major semver-inc-minor
syntax keyword minOperator semver-inc-patch semver? send seq set set-stack sha1 sha224 sha256
syntax keyword minOperator sha384 sha512 shl shorten shr sin sinh sip size sleep slice socket sort
syntax keyword minOperator split spread sqrt stack start-server stop-server str string? stringlike?
syntax keyword minOperator strip substr succ suffix sum swap swons symlink symlink?
syntax keyword minOperator symmetric-difference sys system system! take tan tanh tau tformat time
syntax keyword minOperator timeinfo timestamp titleize to-bin to-hex to-semver to-timestamp trunc
syntax keyword minOperator type? union unmapkey unzip uppercase warn warn! warning which xor zip
syntax match minOperator "\V\<||\>"

highlight default link minSigil Identifier
highlight default link minNumber Number
highlight default link minBracket Delimiter
highlight default link minEscape SpecialChar
highlight default link minString String
highlight default link minComment Comment
highlight default link minConstant Constant
highlight default link minKeyword Keyword
highlight default link minOperator Function

let b:current_syntax = "min"
