begin e04mfc
  max_iter = 500 /* a comment */
  print_level = Nag_NoPrint
end
