name: The engine's own operations
steps:
  found: {op: files.list, with: {pattern: "files/engine/*.csv"}}
  read: {op: table.read, for_each: {item: $found.files}, with: {path: $each.item.file}}
  stacked: {op: table.stack, with: {tables: $read.table, label: {kind: $found.files.stem}}}
  joined:
    op: table.join
    with: {left: $stacked.table, right: {name: [Si, Ge, GaAs], atoms: [1, 1, 2]}, "on": name}
  narrow: {op: table.select, with: {table: $joined.table, where: gap < 1.2, sort: gap, columns: name}}
  kinds: {op: table.group, with: {table: $joined.table, by: kind, add: {gap: gap | mean}}}
  counted: {command: [grep, -c, ",", $found.files.file.1]}
  echoed: {script: files/engine/echo.sh, interpreter: sh, with: {half: 1/2}}
expect:
  - {claim: Rows are filtered and sorted, value: $narrow.table.name, equals: [Ge, Si]}
  - {claim: Each group has its mean, value: $kinds.table, equals: [{kind: compounds, gap: 1.4}, {kind: elements, gap: 0.9}]}
  - {claim: A program gets a file, value: "${{ counted.stdout | int }}", equals: 3}
  - {claim: A script gets a number, value: $echoed.half, equals: 0.5}
