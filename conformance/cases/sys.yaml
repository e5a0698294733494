- name: ls is sorted by bytes and shows hidden names
  ruling: sorted-listing
  needs:
  - fs
  files:
    d/b: ''
    d/.h: ''
    d/Z: ''
    d/a/x: ''
    d/10: ''
    d/9: ''
  code: '"d" ls'
  stack: (("d/.h" "d/10" "d/9" "d/Z" "d/a" "d/b"))
  original: stack (("d/b" "d/Z" "d/9" "d/.h" "d/10" "d/a"))
- name: ls normalises the folder it was given
  needs:
  - fs
  files:
    d/a: ''
  code: '"d/" ls "./d" ls "d//" ls "d/../d" ls'
  stack: (("d/a") ("d/a") ("d/a") ("d/a"))
- name: ls of dot keeps the dot
  needs:
  - fs
  code: '"." ls "./" ls'
  stack: (("./case.min") ("./case.min"))
- name: ls of dot-dot
  needs:
  - fs
  code: '"d/e" mkdir "d/e" cd ".." ls "../e/.." ls'
  stack: (("../e") ("../e"))
- name: ls of the current folder gives full paths
  needs:
  - fs
  code: . ls first (. "case.min") => "/" join ==
  stack: (true)
- name: ls of a missing folder, a file or the empty string
  needs:
  - fs
  code: '"none" ls "case.min" ls "" ls'
  stack: (() () ())
- name: ls-r of a flat folder
  needs:
  - fs
  files:
    d/a: ''
  code: '''d ls-r'
  stack: (("d/a"))
- name: ls-r lists folders as well as files
  ruling: ls-r-folders
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d/void" mkdir "d" ls-r'
  stack: (("d/a.txt" "d/sub" "d/sub/b.txt" "d/void"))
  original: stack (("d/a.txt" "d/sub/b.txt"))
- name: ls-r lists a link without following it
  ruling: ls-r-folders
  needs:
  - fs
  files:
    d/a: ''
  code: '".." "d/up" symlink "d" ls-r'
  stack: (("d/a" "d/up"))
  original: stack (("d/a"))
- name: ls-r sorts whole paths
  ruling: sorted-listing
  needs:
  - fs
  files:
    d/m/x: ''
    d/m.txt: ''
    d/z: ''
    d/a: ''
  code: '"d" ls-r (file?) filter'
  stack: (("d/a" "d/m.txt" "d/m/x" "d/z"))
  original: stack (("d/m.txt" "d/z" "d/a" "d/m/x"))
- name: ls-r of a missing folder
  needs:
  - fs
  code: '"none" ls-r'
  stack: (())
- name: filename
  needs:
  - fs
  code: ("a/b.c" "/a" "a" "a/b/" "/" "" "a/.." "a//b") (filename) map
  stack: (("b.c" "a" "a" "" "" "" ".." "b"))
- name: dirname
  needs:
  - fs
  code: ("a/b/c" "a/b/" "/a/b" "/a" "a" "a/" "./a" "../a") (dirname) map
  stack: (("a/b" "a" "/a" "/" "." "." "." ".."))
- name: dirname normalises first
  needs:
  - fs
  code: ("./a/b" "a//b//c" "a/./b" "a/../b" "a/b/.." "../../a") (dirname) map
  stack: (("a" "a/b" "a" "." "." "../.."))
- name: dirname of a path without a parent
  needs:
  - fs
  code: ("" "/" "." ".." "a/..") (dirname) map
  stack: (("" "" "" "" ""))
- name: a backslash is part of a Unix name
  ruling: backslash-in-names
  needs:
  - fs
  code: '"d/a\\b" filename length "d/a\\b" filename "/" indexof'
  stack: (3 -1)
  original: stack (3 1)
- name: cd changes dot and dot-dot
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: . :start "d/sub" cd . filename .. filename .. cd .. cd . start ==
  stack: ("sub" "d" true)
- name: cd changes where files are read
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '''d cd "a.txt" fread'
  stack: ("a")
- name: cd resolves links
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d/sub" "l" symlink "l" cd . filename .. filename'
  stack: ("sub" "d")
- name: cd to a missing folder
  needs:
  - fs
  code: '"none" cd'
  error: any
- name: cd to a file
  needs:
  - fs
  code: '"case.min" cd'
  error: any
- name: exists?, file? and dir?
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: ("top.txt" "d" "none" "") (:x (x exists? x file? x dir?) =>) map
  stack: (((true true false) (true false true) (false false false) (false false false)))
- name: tests follow links, except symlink?
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"top.txt" "lf" symlink "d" "ld" symlink "none" "lx" symlink ("lf" "ld" "lx" "d") (:x (x exists? x file? x dir? x symlink?) =>) map'
  stack: (((true true false true) (true false true true) (false false false true) (true false true false)))
- name: mkdir makes parents and accepts an existing folder
  needs:
  - fs
  code: '"a/b/c/" mkdir "a/b" mkdir "a/b/c" dir?'
  stack: (true)
- name: mkdir over a file
  needs:
  - fs
  code: '"case.min" mkdir'
  error: any
- name: rm
  needs:
  - fs
  files:
    top.txt: hello
  code: '"top.txt" rm "top.txt" exists?'
  stack: (false)
- name: rm of a missing file
  needs:
  - fs
  code: '"none" rm'
  error: MinInvalidError
- name: rm of a folder
  needs:
  - fs
  files:
    d/a: ''
  code: '"d" rm'
  error: MinInvalidError
- name: rm of a link leaves its target
  needs:
  - fs
  files:
    top.txt: hello
  code: '"top.txt" "l" symlink "l" rm "l" symlink? "top.txt" file?'
  stack: (false true)
- name: rm removes dangling links and links to folders
  ruling: removing-links
  needs:
  - fs
  files:
    d/a: ''
  code: '"none" "a" symlink "d" "b" symlink "a" rm "b" rm "a" symlink? "b" symlink? "d/a" file?'
  stack: (false false true)
  original: error MinInvalidError
- name: rmdir is recursive
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d" rmdir "d" exists?'
  stack: (false)
- name: rmdir of a missing folder or the empty string does nothing
  needs:
  - fs
  code: '"none" rmdir "" rmdir "case.min" file?'
  stack: (true)
- name: rmdir of a file
  needs:
  - fs
  files:
    top.txt: hello
  code: '"top.txt" rmdir'
  error: any
- name: rmdir does not follow links inside
  needs:
  - fs
  files:
    d/a: ''
    keep/k: ''
  code: '"../keep" "d/l" symlink "d" rmdir "keep/k" file?'
  stack: (true)
- name: rmdir of a link to a folder removes nothing
  ruling: removing-links
  needs:
  - fs
  files:
    d/a: ''
  code: '"d" "l" symlink (("l" rmdir) (pop "failed")) try "d/a" file?'
  stack: ("failed" true)
  original: stack ("failed" false)
- name: cp to a new name and over a file
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"top.txt" "n" cp "top.txt" "d/a.txt" cp "n" fread "d/a.txt" fread "top.txt" file?'
  stack: ("hello" "hello" true)
- name: cp of a file into a folder
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d/sub/b.txt" "d" cp "d/b.txt" fread'
  stack: ("bb")
- name: cp of a folder makes the destination and its parents
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d" "x/y" cp "x/y/sub/b.txt" fread'
  stack: ("bb")
- name: cp of a folder merges into an existing one
  needs:
  - fs
  files:
    d/a.txt: new
    e/a.txt: old
    e/own: kept
  code: '"d" "e" cp "e/a.txt" fread "e/own" fread "e/d" exists?'
  stack: ("new" "kept" false)
- name: cp keeps permissions
  needs:
  - fs
  - process
  files:
    d/a: ''
  code: '"chmod 700 d; chmod 751 d/a" system! "d" "e" cp "d/a" "g" cp "e" fperms "e/a" fperms "g" fperms'
  stack: (700 751 751)
- name: cp follows a link given to it but not one inside a folder
  needs:
  - fs
  files:
    d/a: x
  code: '"a" "d/l" symlink "d/l" "m" cp "d" "e" cp "m" symlink? "e/l" symlink?'
  stack: (false true)
- name: cp of a file does not make folders
  needs:
  - fs
  files:
    top.txt: hello
  code: '"top.txt" "x/y" cp'
  error: any
- name: cp of a missing file
  needs:
  - fs
  code: '"none" "x" cp'
  error: any
- name: cp of a folder over a file
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d" "top.txt" cp'
  error: any
- name: cp of a file into its own folder
  ruling: cp-onto-itself
  needs:
  - fs
  files:
    top.txt: hello
  code: (("top.txt" "." cp) (pop "failed")) try "top.txt" fread
  stack: ("failed" "hello")
  original: stack ("")
- name: cp of a folder onto itself
  ruling: cp-onto-itself
  needs:
  - fs
  files:
    d/a: x
  code: '"d" "./d" cp'
  error: MinInvalidError
  original: stack ()
- name: mv renames and overwrites
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"top.txt" "d/a.txt" mv "d/a.txt" fread "top.txt" exists?'
  stack: ("hello" false)
- name: mv of a file into a folder
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"top.txt" "d" mv "d/top.txt" fread'
  stack: ("hello")
- name: mv renames a folder
  needs:
  - fs
  files:
    d/a: ''
  code: '"d" "e" mv "e/a" file? "d" exists?'
  stack: (true false)
- name: mv of a folder into a folder
  needs:
  - fs
  files:
    d/a: ''
    e/b: ''
  code: '"d" "e" mv "e/d/a" file?'
  stack: (true)
- name: mv of a folder with a final slash replaces an empty folder
  needs:
  - fs
  files:
    d/a: ''
  code: '"e" mkdir "d/" "e" mv "e" ls'
  stack: (("e/a"))
- name: mv of a missing file
  needs:
  - fs
  code: '"none" "x" mv'
  error: any
- name: mv of a folder over a file
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d" "top.txt" mv'
  error: any
- name: chmod reads decimal digits as octal
  ruling: chmod-works
  needs:
  - fs
  files:
    top.txt: hello
  code: '"top.txt" 751 chmod "top.txt" fperms'
  stack: (751)
  original: stack (0)
- name: chmod takes a quoted symbol and short numbers
  ruling: chmod-works
  needs:
  - fs
  files:
    top.txt: hello
  code: '''top.txt 44 chmod ''top.txt fperms ''top.txt 0 chmod ''top.txt fperms'
  stack: (44 0)
  original: error MinInvalidError
- name: chmod refuses the digit 8
  ruling: chmod-works
  needs:
  - fs
  files:
    top.txt: hello
  code: '"top.txt" 648 chmod'
  error: MinInvalidError
  original: stack ()
- name: chmod refuses four digits
  ruling: chmod-works
  needs:
  - fs
  files:
    top.txt: hello
  code: '"top.txt" 4755 chmod'
  error: MinInvalidError
  original: stack ()
- name: chmod of a missing file
  needs:
  - fs
  code: '"none" 644 chmod'
  error: any
- name: symlink stores its target as written
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"a.txt" "d/l" symlink "d/l" fread'
  stack: ("a")
- name: symlink over an existing file
  needs:
  - fs
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d" "top.txt" symlink'
  error: any
- name: hardlink shares the contents
  needs:
  - fs
  files:
    top.txt: hello
  code: '"top.txt" "h" hardlink "new" "h" fwrite "top.txt" fread "h" symlink?'
  stack: ("new" false)
- name: hardlink of a missing file
  needs:
  - fs
  code: '"none" "h" hardlink'
  error: any
- name: run gives code and output
  needs:
  - process
  code: '"echo hi" run'
  stack: |-
    ({0 :code "hi
    " :output})
- name: run merges stderr in order
  needs:
  - process
  code: '"echo a; echo b >&2; echo c; exit 3" run'
  stack: |-
    ({3 :code "a
    b
    c
    " :output})
- name: run ends the last line and turns CR LF into LF
  needs:
  - process
  code: '"printf ''a\\r\\nb\\rc''" run /output'
  stack: "(\"a\nb\rc\n\")"
- name: run with no output
  needs:
  - process
  code: '"true" run "" run'
  stack: ({0 :code "" :output} {0 :code "" :output})
- name: run of an unknown command
  needs:
  - process
  code: '"no-such-command-here" run /code'
  stack: (127)
- name: run gives the command an empty input
  needs:
  - process
  - console
  stdin: |
    xy
  code: '"cat" run /output getchr'
  stack: ("" 120)
- name: a command ended by a signal
  needs:
  - process
  code: '"kill -9 $$" run /code "kill -9 $$" system'
  stack: (137 137)
- name: run goes through a shell
  needs:
  - fs
  - process
  code: '"echo one two | wc -w > n; echo *.min" run /output "n" fread strip'
  stack: |-
    ("case.min
    " "2")
- name: run reads large output
  needs:
  - fs
  - process
  - full
  code: '"abcdefghi\n" 30000 repeat "big" fwrite "cat big" run /output length'
  stack: (300000)
- name: a pipeline that ends early is quiet
  ruling: child-setup
  needs:
  - process
  code: '"yes | head -n 1" run /output'
  stack: |-
    ("y
    ")
  original: |-
    stack ("yes: standard output: Broken pipe
    y
    ")
- name: run uses the current folder
  needs:
  - fs
  - process
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d" cd "cat a.txt" run /output'
  stack: |-
    ("a
    ")
- name: system pushes the exit code
  needs:
  - process
  code: '"exit 7" system "true" system'
  stack: (7 0)
- name: output of system comes in order
  ruling: child-setup
  needs:
  - process
  code: '"a" print! "echo b" system! "c" puts!'
  stdout: |
    ab
    c
  stack: ()
  original: stack (), stdout 'b\nac\n'
- name: system shares standard input
  needs:
  - process
  - console
  stdin: |
    through
  code: '"cat" system!'
  stdout: |
    through
  stack: ()
- name: aliases of system, system! and run
  needs:
  - process
  code: '"exit 2" ! "exit 3" !! "echo x" &'
  stack: |-
    (2 {0 :code "x
    " :output})
- name: sigils for system and run
  needs:
  - process
  code: '!false !"exit 4" &true &"echo x"'
  stack: |-
    (1 4 {0 :code "" :output} {0 :code "x
    " :output})
- name: there is no double bang sigil
  needs:
  - process
  code: '!!"true"'
  error: MinUndefinedError
- name: run refuses a list
  needs:
  - process
  code: ("echo" "x") run
  error: MinInvalidError
- name: get-env, its alias and its sigil
  needs:
  - env
  env:
    TINT: sea green
  code: '"TINT" get-env ''TINT $ $TINT $"TINT"'
  stack: ("sea green" "sea green" "sea green" "sea green")
- name: an unset variable reads as empty
  needs:
  - env
  code: $NO_SUCH_VAR "NO_SUCH_VAR" env?
  stack: ("" false)
- name: an empty variable exists
  needs:
  - env
  env:
    BLANK: ''
  code: '"BLANK" env?'
  stack: (true)
- name: put-env takes the value first and pushes nothing
  needs:
  - env
  env:
    TINT: blue
  code: '"red" "TINT" put-env $TINT'
  stack: ("red")
- name: put-env reaches commands
  needs:
  - env
  - process
  code: '''red ''TINT put-env "echo $TINT" run /output'
  stack: |-
    ("red
    ")
- name: put-env refuses a number
  needs:
  - env
  code: 5 "N" put-env
  error: MinInvalidError
- name: put-env refuses a name with an equals sign
  needs:
  - env
  code: '"v" "A=B" put-env'
  error: any
- name: which gives the first match on PATH
  needs:
  - fs
  - process
  - env
  files:
    one/tool: ''
    two/tool: ''
  code: '"chmod +x one/tool two/tool" system! "one:two" "PATH" put-env "tool" which'
  stack: ("one/tool")
- name: which finds nothing
  needs:
  - fs
  - process
  - env
  code: '"no-such-command-here" which "" which'
  stack: ("" "")
- name: which does not search the current folder
  needs:
  - fs
  - process
  - env
  files:
    tool: ''
  code: '"chmod +x tool" system! "tool" which "./tool" which'
  stack: ("" "./tool")
- name: which follows a link
  needs:
  - fs
  - process
  - env
  files:
    one/tool: ''
    two/tool: ''
  code: '"tool" "one/alias" symlink "chmod +x one/tool two/tool" system! "one:two" "PATH" put-env "alias" which'
  stack: ("one/tool")
- name: which skips a file that cannot be run
  ruling: which-executable
  needs:
  - fs
  - process
  - env
  files:
    one/tool: ''
    two/tool: ''
  code: '"chmod +x two/tool" system! "one:two" "PATH" put-env "tool" which'
  stack: ("two/tool")
  original: stack ("one/tool")
- name: os and cpu are strings
  needs:
  - env
  code: os type cpu type
  stack: ("string" "string")
- name: sleep waits
  needs:
  - clock
  - full
  code: now 60 sleep now swap - 0.05 >
  stack: (true)
- name: sleep with a negative time
  needs:
  - clock
  - full
  code: -5 sleep
  stack: ()
- name: sleep refuses a float
  needs:
  - clock
  - full
  code: 1.5 sleep
  error: MinInvalidError
- name: zip and unzip
  needs:
  - fs
  - full
  files:
    top.txt: hello
  code: ("top.txt") "o.zip" zip "o.zip" "x/y" unzip "x/y" ls "x/y/top.txt" fread
  stack: (("x/y/top.txt") "hello")
- name: zip stores a full path by its name in the current folder
  needs:
  - fs
  - full
  files:
    top.txt: hello
  code: (. "top.txt") => "/" join quote "o.zip" zip "o.zip" "x" unzip "x" ls
  stack: (("x/top.txt"))
- name: zip skips folders
  needs:
  - fs
  - full
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: ("d" "./top.txt") "o.zip" zip "o.zip" "x" unzip "x" ls
  stack: (("x/top.txt"))
- name: zip replaces an old archive
  needs:
  - fs
  - full
  files:
    a: '1'
    b: '2'
  code: ("a") "o.zip" zip ("b") "o.zip" zip "o.zip" "x" unzip "x" ls
  stack: (("x/b"))
- name: zip compresses
  needs:
  - fs
  - full
  code: '"abc" 5000 repeat "big" fwrite ("big") "o.zip" zip "o.zip" fsize 1000 <'
  stack: (true)
- name: zip keeps paths below the current folder
  ruling: zip-paths
  needs:
  - fs
  - full
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d" ls-r "o.zip" zip "o.zip" "x" unzip "x/d/sub/b.txt" fread'
  stack: ("bb")
  original: error IOError
- name: zip stores a file from outside by its name
  ruling: zip-paths
  needs:
  - fs
  - full
  files:
    top.txt: hello
    d/a.txt: a
    d/sub/b.txt: bb
  code: '"d" cd ("../top.txt") "o.zip" zip "o.zip" "x" unzip "x" ls'
  stack: (("x/top.txt"))
  original: stack (())
- name: zip of a missing file leaves the old archive
  ruling: report-failures
  needs:
  - fs
  - full
  files:
    o.zip: old
  code: ((("none") "o.zip" zip) (pop "failed")) try "o.zip" fread "old" ==
  stack: ("failed" true)
  original: stack (false)
- name: zip with the archive name first
  ruling: older-operand-order
  needs:
  - fs
  - full
  files:
    top.txt: hello
  code: '"o.zip" ("top.txt") zip "o.zip" "x" unzip "x" ls'
  stack: (("x/top.txt"))
  original: error MinInvalidError
- name: unzip with one operand extracts into the current folder
  ruling: older-operand-order
  needs:
  - fs
  - full
  files:
    top.txt: hello
  code: ("top.txt") "o.zip" zip "top.txt" rm "other" "o.zip" unzip "top.txt" fread
  stack: ("other" "hello")
  original: error IOError
- name: unzip reads stored and deflated entries and overwrites
  needs:
  - fs
  - crypto
  - full
  files:
    x/a.txt: older and longer
  code: |-
    "UEsDBBQAAAAAAAAAIVDPYiAZBQAAAAUAAAAFAAAAYS50eHRwbGFpblBLAwQUAAAACAAAACFQE1rUvAcAAAAoAAAABwAAAHMvYi50eHRLTEokCgIAUEsBAhQDFAAAAAAAAAAhUM9iIBkFAAAABQAAAAUAAAAAAAAAAAAAAIABAAAAAGEudHh0UEsBAhQDFAAAAAgAAAAhUBNa1LwHAAAAKAAAAAcAAAAAAAAAAAAAAIABKAAAAHMvYi50eHRQSwUGAAAAAAIAAgBoAAAAVAAAAAAA" decode "in.zip" fwrite
    "in.zip" "x" unzip "x/a.txt" fread "x/s/b.txt" fread
  stack: ("plain" "abababababababababababababababababababab")
- name: unzip makes empty folders
  ruling: zip-paths
  needs:
  - fs
  - crypto
  - full
  code: |-
    "UEsDBBQAAAAAAAAAIVAAAAAAAAAAAAAAAAAFAAAAdm9pZC9QSwECFAMUAAAAAAAAACFQAAAAAAAAAAAAAAAABQAAAAAAAAAAAAAAgAEAAAAAdm9pZC9QSwUGAAAAAAEAAQAzAAAAIwAAAAAA" decode "in.zip" fwrite
    "in.zip" "x" unzip "x/void" dir?
  stack: (true)
  original: stack (false)
- name: unzip of a missing archive
  ruling: report-failures
  needs:
  - fs
  - full
  code: '"none.zip" "x" unzip'
  error: any
  original: stack ()
- name: unzip of a file that is no archive
  ruling: report-failures
  needs:
  - fs
  - full
  files:
    top.txt: hello
  code: '"top.txt" "x" unzip'
  error: any
  original: stack ()
- name: unzip refuses an entry that climbs out
  ruling: unzip-stays-inside
  needs:
  - fs
  - crypto
  - full
  code: |-
    "UEsDBBQAAAAAAAAAIVC379yDAQAAAAEAAAAGAAAAb2sudHh0MVBLAwQUAAAAAAAAACFQDb7VGgEAAAABAAAACQAAAC4uL3VwLnR4dDJQSwECFAMUAAAAAAAAACFQt+/cgwEAAAABAAAABgAAAAAAAAAAAAAAgAEAAAAAb2sudHh0UEsBAhQDFAAAAAAAAAAhUA2+1RoBAAAAAQAAAAkAAAAAAAAAAAAAAIABJQAAAC4uL3VwLnR4dFBLBQYAAAAAAgACAGsAAABNAAAAAAA=" decode "in.zip" fwrite
    (("in.zip" "x/y" unzip) (pop "failed")) try "x/up.txt" exists? "x/y/ok.txt" exists?
  stack: ("failed" false false)
  original: stack (true true)
- name: unzip does not write through a link
  ruling: unzip-stays-inside
  needs:
  - fs
  - crypto
  - full
  code: |-
    "UEsDBBQAAAAAAAAAIVC379yDAQAAAAEAAAAHAAAAbC9uLnR4dDFQSwECFAMUAAAAAAAAACFQt+/cgwEAAAABAAAABwAAAAAAAAAAAAAAgAEAAAAAbC9uLnR4dFBLBQYAAAAAAQABADUAAAAmAAAAAAA=" decode "in.zip" fwrite
    "x" mkdir "side" mkdir "../side" "x/l" symlink (("in.zip" "x" unzip) (pop "failed")) try "side" ls
  stack: ("failed" ())
  original: stack (("side/n.txt"))
- name: the sigils of sys
  needs:
  - full
  code: sys scope-sigils
  stack: (("!" "$" "&"))
