- id: mulu-validate
  name: mulu validate
  description: Check archive catalogues against their provincial standard.
  entry: mulu validate
  language: python
  # What `mulu validate FOLDER` takes. Either key does it alone, since a user's `files` or `exclude` replaces the hook's.
  files: (?i)\.(dbf|xlsx|xlsm|xls|et|ods|fods|mht|mhtml|csv|tsv|xml|zip|rar|7z|gz|tar|xlsb|mdb)$
  exclude: (?i)(^|/)(~\$|\.~lock\.)|^(?!.*\.(dbf|xlsx|xlsm|xls|et|ods|fods|mht|mhtml|csv|tsv|xml|zip|rar|7z|gz|tar|xlsb|mdb)$)
  require_serial: true
