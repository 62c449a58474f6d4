$ snumb a0101, 20
$	job	6001234567
$ limits 10, 32k, , 500
$ fortran native, nlstin
      write(10,1)
    1 format(6htyped.)
      end
$ execute
$ prmfl 10 , w, s, lab/typed/
$ etc one
$ conver
$ prmfl in,,,LAB/TYPED/ONE
$ endjob
