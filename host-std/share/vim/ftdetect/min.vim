autocmd BufNewFile,BufRead *.min,.minrc setfiletype min
