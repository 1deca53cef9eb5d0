- id: mulu-validate
  name: mulu validate
  description: Check archive catalogues against their provincial standard.
  entry: mulu validate
  language: python
  files: (?i)\.(dbf|xlsx|xls|csv|xml)$
  require_serial: true
