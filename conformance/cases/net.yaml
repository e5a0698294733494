- name: a new socket
  needs:
  - net
  code: '{} socket dup type'
  stack: ({"ipv4" :domain "tcp" :protocol "stream" :type ;socket} "dict:socket")
- name: a datagram socket
  needs:
  - net
  code: '{"dgram" :type "udp" :protocol 1 :other} socket'
  stack: ({"ipv4" :domain "udp" :protocol "dgram" :type ;socket})
- name: unknown settings are kept and act as the defaults
  needs:
  - net
  code: '{"warp" :domain "odd" :type} socket'
  stack: ({"warp" :domain "tcp" :protocol "odd" :type ;socket})
- name: a type that does not fit the protocol
  needs:
  - net
  code: '{"dgram" :type} socket'
  error: any
- name: a unix socket needs no protocol
  ruling: unix-sockets
  needs:
  - net
  code: '{"unix" :domain} socket /domain'
  stack: ("unix")
  original: error OSError
- name: socket refuses a list that is no pair list
  needs:
  - net
  code: ("ipv4" "stream") socket
  error: MinInvalidError
- name: sockets compare by their keys
  needs:
  - net
  code: '{} socket {} socket =='
  stack: (true)
- name: what listen, connect and accept return
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21401 :port} listen :server
    {} socket "127.0.0.1" 21401 connect :near
    server {} socket accept :far
    server near far
    near close
  stack: ({"127.0.0.1" :address "ipv4" :domain 21401 :port "tcp" :protocol "stream" :type ;socket} {"127.0.0.1" :address "ipv4" :domain 21401 :port "tcp" :protocol "stream" :type ;socket} {"127.0.0.1" :address
    "ipv4" :domain "tcp" :protocol "stream" :type ;socket})
- name: send and recv-line in both directions
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21402 :port} listen :server
    {} socket "127.0.0.1" 21402 connect :near
    server {} socket accept :far
    near "ping\n" send far recv-line far "pong\n" send near recv-line
    near close
  stack: ("ping" "pong")
- name: a line ends at LF, CR LF or CR
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21403 :port} listen :server
    {} socket "127.0.0.1" 21403 connect :near
    server {} socket accept :far
    near "a\nb\r\nc\rd\n" send (far recv-line) 4 times
    near close
  stack: ("a" "b" "c" "d")
- name: a blank line reads as CR LF
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21404 :port} listen :server
    {} socket "127.0.0.1" 21404 connect :near
    server {} socket accept :far
    near "\n\r\n" send far recv-line "\r\n" == far recv-line "\r\n" ==
    near close
  stack: (true true)
- name: recv-line at the end of the stream
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21405 :port} listen :server
    {} socket "127.0.0.1" 21405 connect :near
    server {} socket accept :far
    near close far recv-line far recv-line
  stack: ("" "")
- name: recv-line returns an unterminated last line
  ruling: recv-line-tail
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21406 :port} listen :server
    {} socket "127.0.0.1" 21406 connect :near
    server {} socket accept :far
    near "a\nrest" send near close (far recv-line) 3 times
  stack: ("a" "rest" "")
  original: stack ("a" "" "")
- name: recv takes exactly the count
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21407 :port} listen :server
    {} socket "127.0.0.1" 21407 connect :near
    server {} socket accept :far
    near "ab" send near "cde" send far 3 recv far 0 recv far 2 recv
    near close
  stack: ("abc" "" "de")
- name: recv is short at the end of the stream
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21408 :port} listen :server
    {} socket "127.0.0.1" 21408 connect :near
    server {} socket accept :far
    near "abc" send near close far 10 recv far 10 recv
  stack: ("abc" "")
- name: recv counts bytes
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21409 :port} listen :server
    {} socket "127.0.0.1" 21409 connect :near
    server {} socket accept :far
    near "né" send near close far 1 recv far 9 recv length
  stack: ("n" 2)
- name: recv and recv-line share a buffer
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21410 :port} listen :server
    {} socket "127.0.0.1" 21410 connect :near
    server {} socket accept :far
    near "3\nxyztail\n" send far far recv-line int recv far recv-line
    near close
  stack: ("xyz" "tail")
- name: sending nothing
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21411 :port} listen :server
    {} socket "127.0.0.1" 21411 connect :near
    server {} socket accept :far
    near "" send near "x" send far 1 recv
    near close
  stack: ("x")
- name: recv with a negative count
  ruling: bad-operands
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21413 :port} listen :server
    {} socket "127.0.0.1" 21413 connect :near
    server {} socket accept :far
    near close far -1 recv
  error: MinInvalidError
  original: error RangeDefect
- name: send refuses a number
  needs:
  - net
  code: '{} socket 5 send'
  error: MinInvalidError
- name: closing twice
  needs:
  - net
  code: '{} socket dup close close'
  stack: ()
- name: send on a closed socket
  ruling: bad-operands
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21414 :port} listen :server
    {} socket "127.0.0.1" 21414 connect :near
    server {} socket accept :far
    near close near "x" send
  error: MinInvalidError
  original: error AssertionDefect
- name: recv-line on a closed socket
  ruling: bad-operands
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21415 :port} listen :server
    {} socket "127.0.0.1" 21415 connect :near
    server {} socket accept :far
    near close near recv-line
  error: MinInvalidError
  original: error AssertionDefect
- name: send on an unconnected socket
  needs:
  - net
  code: '{} socket "x" send'
  error: any
- name: recv on an unconnected socket
  needs:
  - net
  code: '{} socket 1 recv'
  error: any
- name: sending to a peer that has gone is a catchable error
  needs:
  - net
  - clock
  code: |-
    {} socket {"127.0.0.1" :address 21416 :port} listen :server
    {} socket "127.0.0.1" 21416 connect :near
    server {} socket accept :far
    far close (((near "x" send 20 sleep) 10 times) (pop "failed")) try
    near close
  stack: ("failed")
- name: a plain dictionary is not a socket
  needs:
  - net
  code: '{} close'
  error: MinInvalidError
- name: a dictionary merely typed as a socket
  ruling: bad-operands
  needs:
  - net
  code: '{} "socket" set-type close'
  error: MinInvalidError
  original: crash
- name: connect with nobody listening
  needs:
  - net
  code: '{} socket "127.0.0.1" 21417 connect'
  error: any
- name: a port that is taken
  needs:
  - net
  code: '{"127.0.0.1" :address 21418 :port} :place {} socket place listen {} socket place listen'
  error: any
- name: a port that is not an integer
  ruling: bad-operands
  needs:
  - net
  code: '{} socket {"127.0.0.1" :address "http" :port} listen'
  error: MinInvalidError
  original: error FieldDefect
- name: a port out of range
  ruling: bad-operands
  needs:
  - net
  code: '{} socket "127.0.0.1" 86955 connect'
  error: MinInvalidError
  original: error OSError
- name: accept without a listening socket
  needs:
  - net
  code: '{} socket {} socket accept'
  error: any
- name: a datagram socket can connect and send
  needs:
  - net
  code: '{"dgram" :type "udp" :protocol} socket "127.0.0.1" 21420 connect dup "x" send /port'
  stack: (21420)
- name: listen with the settings first
  ruling: older-operand-order
  needs:
  - net
  code: '{"127.0.0.1" :address 21421 :port} {} socket listen /port'
  stack: (21421)
  original: error MinInvalidError
- name: accept with the server on top
  ruling: older-operand-order
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21422 :port} listen :server
    {} socket "127.0.0.1" 21422 connect :near
    {} socket server accept :far
    near "hi\n" send far recv-line
    near close
  stack: ("hi")
  original: error OSError
- name: sockets outlive other work
  ruling: socket-lifetime
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21423 :port} listen :server
    {} socket "127.0.0.1" 21423 connect :near
    server {} socket accept :far
    ((1 2 3) pop "x" 1000 repeat pop) 20000 times near "late\n" send far recv-line
    near close
  stack: ("late")
  original: crash
- name: all holders share one connection
  ruling: socket-lifetime
  needs:
  - net
  code: |-
    {} socket :server {} socket :near {} socket :far
    server {"127.0.0.1" :address 21424 :port} listen pop near "127.0.0.1" 21424 connect pop server far accept pop
    near "hi\n" send far recv-line far "address" dhas?
    near close
  stack: ("hi" false)
  original: error syntax
- name: a port can be used again at once
  ruling: listen-reuse
  needs:
  - net
  code: |-
    {} socket {"127.0.0.1" :address 21425 :port} listen :server
    {} socket "127.0.0.1" 21425 connect :near
    server {} socket accept :far
    far close near recv-line pop near close server close
    {} socket {"127.0.0.1" :address 21425 :port} listen /port
  stack: (21425)
  original: error OSError
- name: request needs a method
  needs:
  - net
  code: '{"http://127.0.0.1:21426/" :url} request'
  error: MinInvalidError
- name: request needs a url
  needs:
  - net
  code: '{"GET" :method} request'
  error: MinInvalidError
- name: request headers must be a dictionary or a pair list
  needs:
  - net
  code: '{"GET" :method "http://127.0.0.1:21427/" :url ("accept" "x") :headers} request'
  error: MinInvalidError
- name: a header value holding a line break
  ruling: header-checks
  needs:
  - net
  code: '{"GET" :method "http://127.0.0.1:21428/" :url {"a\r\nb" :x-note} :headers} request'
  error: MinInvalidError
  original: error OSError
- name: get-content with nobody listening
  needs:
  - net
  code: '"http://127.0.0.1:21429/" get-content'
  error: any
- name: a refused download leaves the old file
  needs:
  - net
  - fs
  files:
    page: old
  code: (("http://127.0.0.1:21430/" "page" download) (pop "failed")) try "page" fread
  stack: ("failed" "old")
- name: start-server needs a port
  needs:
  - net
  code: '{"127.0.0.1" :address (pop {}) :handler} start-server'
  error: MinInvalidError
- name: start-server needs a quotation as its handler
  needs:
  - net
  code: '{"127.0.0.1" :address 21431 :port 5 :handler} start-server'
  error: MinInvalidError
- name: stop-server outside a handler
  ruling: stop-server-returns
  needs:
  - net
  code: stop-server
  error: MinInvalidError
  original: error MinServerExit
