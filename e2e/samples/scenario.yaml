name: Sums
variables: { a: 2 }
steps:
  - name: Add
    operation: { type: tool_call, tool: sum, arguments: { a: "${a}", b: 355 } }
    assertions:
      - { type: success }
      - { type: contains, path: result, value: "357" }
