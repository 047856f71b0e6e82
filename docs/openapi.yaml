openapi: 3.0.3
info:
  title: Leafledger
  version: '1'
  description: |
    Billing figures for five New York tariff leaves, and the inputs that they are computed from.

    * **To bill**, follow `/feed/` and keep its cursor, or take `/bill-files/`.
    * **Decimals are strings**, both ways. Days are New York days, and `last_day` is inclusive.
    * **Lists** come as `{"results": [...], "next": URL or null}`. Follow `next`, or send
      `next_cursor` back as `cursor`. A list's `export/` route gives all of it as CSV or xlsx.
    * **An unknown parameter** is an error, and a blank one is as if it were left out.
    * **Errors** are RFC 9457 problem details. Each of their `errors` names a field.
    * **A POST** may carry an `Idempotency-Key`. An update must carry `If-Match`.

    Every name and figure in the examples is made up.
paths:
  /api/v1/feed/:
    get:
      operationId: follow_feed
      description: |-
        Entries come in the order of approval. None ever appears behind a cursor that was given.
        A cursor beyond the feed's end is refused with 409, since it is from another site, or from
        before a restore, and would skip entries. Keep a cursor for each set of filters.
      summary: Follow every change to the figures of record
      parameters:
      - in: query
        name: after
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          default: 0
        description: The last cursor that you have dealt with.
        allowEmptyValue: true
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 2000
          example: '07'
          default: ''
        description: Only periods whose account was on this cycle on their last day.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Only periods that end on or after this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: Only periods that end on or before it.
        allowEmptyValue: true
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FeedPage'
          description: Follow every change to the figures of record.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/bill-files/:
    get:
      operationId: list_bill_files
      description: List bill files, oldest first.
      summary: List bill files, oldest first
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: after
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          default: 0
        description: Only batches with a higher number.
        allowEmptyValue: true
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillFilePage'
          description: List bill files, oldest first.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: issue_bill_file
      description: Takes a role that may issue bill files.
      summary: Issue the approved results and reversals not yet sent, as the next
        batch
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Billing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Reasoned'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillFile'
          description: Issue the approved results and reversals not yet sent, as the
            next batch.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
        '204':
          description: Nothing is waiting, so no batch was issued.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
  /api/v1/bill-files/{id}/:
    get:
      operationId: get_bill_file
      description: Get a bill file's control totals.
      summary: Get a bill file's control totals
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillFile'
          description: Get a bill file's control totals.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/bill-files/{id}/file/:
    get:
      operationId: download_bill_file
      description: Download a bill file, byte for byte as it was issued.
      summary: Download a bill file, byte for byte as it was issued
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
          description: Download a bill file, byte for byte as it was issued.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/adjustments/:
    get:
      operationId: list_adjustments
      description: List approved rebills, with the lines that each changed.
      summary: List approved rebills, with the lines that each changed
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          enum:
          - capacity-charge
          - hourly-supply
          - market-price-charge
          - market-price-statement
          - niagara-power
          - recharge-ny
          - standby-offset
        description: A rule's id.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the approval.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdjustmentPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List approved rebills, with the lines that each changed.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/adjustments/export/:
    get:
      operationId: export_adjustments
      description: 'List approved rebills, with the lines that each changed: all of
        it, as a file.'
      summary: 'List approved rebills, with the lines that each changed: all of it,
        as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          enum:
          - capacity-charge
          - hourly-supply
          - market-price-charge
          - market-price-statement
          - niagara-power
          - recharge-ny
          - standby-offset
        description: A rule's id.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the approval.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List approved rebills, with the lines that each changed: all
            of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/settlement/:
    get:
      operationId: get_settlement
      description: Get a month's approved NYPA demand and energy, by allocation.
      summary: Get a month's approved NYPA demand and energy, by allocation
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the report.
        required: true
      - in: query
        name: q
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: Part of an allocation's name, or of any account number.
        allowEmptyValue: true
      - in: query
        name: program
        schema:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
        description: A NYPA program.
        allowEmptyValue: true
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Settlement'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: Get a month's approved NYPA demand and energy, by allocation.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: issue_settlement
      description: |-
        Figures in doubt are left out and listed. A month that was issued before is given as it was.

        Takes a role that may issue bill files.
      summary: Issue a month's settlement, which then never changes
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Billing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Issuing'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Settlement'
          description: Issue a month's settlement, which then never changes.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/settlement/export/:
    get:
      operationId: export_settlement
      description: 'Get a month''s approved NYPA demand and energy, by allocation:
        all of it, as a file.'
      summary: 'Get a month''s approved NYPA demand and energy, by allocation: all
        of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the report.
        required: true
      - in: query
        name: q
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: Part of an allocation's name, or of any account number.
        allowEmptyValue: true
      - in: query
        name: program
        schema:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
        description: A NYPA program.
        allowEmptyValue: true
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'Get a month''s approved NYPA demand and energy, by allocation:
            all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/settlement/file/:
    get:
      operationId: download_settlement
      description: Download a settlement, byte for byte as it was issued.
      summary: Download a settlement, byte for byte as it was issued
      parameters:
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the report.
        required: true
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
          description: Download a settlement, byte for byte as it was issued.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/portfolio/:
    get:
      operationId: list_holdings
      description: List NYPA allocations, with their use in the last twelve months
        of results.
      summary: List NYPA allocations, with their use in the last twelve months of
        results
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: q
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: Part of an allocation's name, or of any account number.
        allowEmptyValue: true
      - in: query
        name: program
        schema:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
        description: A NYPA program.
        allowEmptyValue: true
      - in: query
        name: show
        schema:
          type: string
          enum:
          - under-used
          - ending
          - ended
          - all
        description: By default, those that have not ended.
        allowEmptyValue: true
      - in: query
        name: below
        schema:
          type: integer
          minimum: 1
          maximum: 100
          example: 1
        description: The percentage below which one is under-used. By default 90.
        allowEmptyValue: true
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Holdings'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List NYPA allocations, with their use in the last twelve months
            of results.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/portfolio/export/:
    get:
      operationId: export_holdings
      description: 'List NYPA allocations, with their use in the last twelve months
        of results: all of it, as a file.'
      summary: 'List NYPA allocations, with their use in the last twelve months of
        results: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: q
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: Part of an allocation's name, or of any account number.
        allowEmptyValue: true
      - in: query
        name: program
        schema:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
        description: A NYPA program.
        allowEmptyValue: true
      - in: query
        name: show
        schema:
          type: string
          enum:
          - under-used
          - ending
          - ended
          - all
        description: By default, those that have not ended.
        allowEmptyValue: true
      - in: query
        name: below
        schema:
          type: integer
          minimum: 1
          maximum: 100
          example: 1
        description: The percentage below which one is under-used. By default 90.
        allowEmptyValue: true
      tags:
      - Billing
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List NYPA allocations, with their use in the last twelve months
            of results: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/:
    get:
      operationId: list_results
      description: The latest version of each, void ones aside. To bill, follow the
        feed instead.
      summary: List results
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          enum:
          - capacity-charge
          - hourly-supply
          - market-price-charge
          - market-price-statement
          - niagara-power
          - recharge-ny
          - standby-offset
        description: A rule's id.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the period's last day.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: The account's read cycle on the period's last day.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or after this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or before this day.
        allowEmptyValue: true
      - in: query
        name: day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A day that the period covers.
        allowEmptyValue: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 0
        description: A revision of the leaf.
        allowEmptyValue: true
      - in: query
        name: state
        schema:
          type: string
          enum:
          - pending
          - approved
          - rejected
          - waived
          - billed
          - blocked
          - failed
          - void
          - stale
        description: Where it stands in review.
        allowEmptyValue: true
      - in: query
        name: of_record
        schema:
          type: boolean
          default: false
        description: The latest approved versions, and not the latest.
        allowEmptyValue: true
      - in: query
        name: with_voids
        schema:
          type: boolean
          default: false
        description: Also periods that no longer have a result.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ResultPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List results.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/export/:
    get:
      operationId: export_results
      description: 'List results: all of it, as a file.'
      summary: 'List results: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          enum:
          - capacity-charge
          - hourly-supply
          - market-price-charge
          - market-price-statement
          - niagara-power
          - recharge-ny
          - standby-offset
        description: A rule's id.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the period's last day.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: The account's read cycle on the period's last day.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or after this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or before this day.
        allowEmptyValue: true
      - in: query
        name: day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A day that the period covers.
        allowEmptyValue: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 0
        description: A revision of the leaf.
        allowEmptyValue: true
      - in: query
        name: state
        schema:
          type: string
          enum:
          - pending
          - approved
          - rejected
          - waived
          - billed
          - blocked
          - failed
          - void
          - stale
        description: Where it stands in review.
        allowEmptyValue: true
      - in: query
        name: of_record
        schema:
          type: boolean
          default: false
        description: The latest approved versions, and not the latest.
        allowEmptyValue: true
      - in: query
        name: with_voids
        schema:
          type: boolean
          default: false
        description: Also periods that no longer have a result.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List results: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/{id}/:
    get:
      operationId: get_result
      description: Get any version of a result, with its reviews.
      summary: Get any version of a result, with its reviews
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ResultDetail'
          description: Get any version of a result, with its reviews.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/{id}/versions/:
    get:
      operationId: list_result_versions
      description: List every version of a result, oldest first.
      summary: List every version of a result, oldest first
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ResultPage'
          description: List every version of a result, oldest first.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/price-statements/:
    get:
      operationId: list_price_statements
      description: These are the results that belong to no account. Each line's `part`
        is its group.
      summary: List computed statements
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          enum:
          - capacity-charge
          - hourly-supply
          - market-price-charge
          - market-price-statement
          - niagara-power
          - recharge-ny
          - standby-offset
        description: A rule's id.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the period's last day.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: The account's read cycle on the period's last day.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or after this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or before this day.
        allowEmptyValue: true
      - in: query
        name: day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A day that the period covers.
        allowEmptyValue: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 0
        description: A revision of the leaf.
        allowEmptyValue: true
      - in: query
        name: state
        schema:
          type: string
          enum:
          - pending
          - approved
          - rejected
          - waived
          - billed
          - blocked
          - failed
          - void
          - stale
        description: Where it stands in review.
        allowEmptyValue: true
      - in: query
        name: of_record
        schema:
          type: boolean
          default: false
        description: The latest approved versions, and not the latest.
        allowEmptyValue: true
      - in: query
        name: with_voids
        schema:
          type: boolean
          default: false
        description: Also periods that no longer have a result.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ResultPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List computed statements.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/price-statements/export/:
    get:
      operationId: export_price_statements
      description: 'List computed statements: all of it, as a file.'
      summary: 'List computed statements: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          enum:
          - capacity-charge
          - hourly-supply
          - market-price-charge
          - market-price-statement
          - niagara-power
          - recharge-ny
          - standby-offset
        description: A rule's id.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the period's last day.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: The account's read cycle on the period's last day.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or after this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or before this day.
        allowEmptyValue: true
      - in: query
        name: day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A day that the period covers.
        allowEmptyValue: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 0
        description: A revision of the leaf.
        allowEmptyValue: true
      - in: query
        name: state
        schema:
          type: string
          enum:
          - pending
          - approved
          - rejected
          - waived
          - billed
          - blocked
          - failed
          - void
          - stale
        description: Where it stands in review.
        allowEmptyValue: true
      - in: query
        name: of_record
        schema:
          type: boolean
          default: false
        description: The latest approved versions, and not the latest.
        allowEmptyValue: true
      - in: query
        name: with_voids
        schema:
          type: boolean
          default: false
        description: Also periods that no longer have a result.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List computed statements: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/{id}/trace/:
    get:
      operationId: get_result_trace
      description: There are none unless it is computed.
      summary: Get a result's steps
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Evidence
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trace'
          description: Get a result's steps.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/{id}/series/:
    get:
      operationId: get_result_series
      description: Get the interval values behind a result.
      summary: Get the interval values behind a result
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      tags:
      - Evidence
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AllSeries'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: Get the interval values behind a result.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/{id}/series/export/:
    get:
      operationId: export_result_series
      description: 'Get the interval values behind a result: all of it, as a file.'
      summary: 'Get the interval values behind a result: all of it, as a file'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      tags:
      - Evidence
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'Get the interval values behind a result: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/{id}/sources/:
    get:
      operationId: get_result_sources
      description: Get the inputs that a result read, with their files and lines.
      summary: Get the inputs that a result read, with their files and lines
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Evidence
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sources'
          description: Get the inputs that a result read, with their files and lines.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/{id}/causes/:
    get:
      operationId: get_result_causes
      description: Get what changed since an earlier version of a result, and why.
      summary: Get what changed since an earlier version of a result, and why
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
          maximum: 9007199254740991
          example: 1
          format: int64
        description: To compare with. By default, the one before.
        allowEmptyValue: true
      tags:
      - Evidence
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Causes'
          description: Get what changed since an earlier version of a result, and
            why.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/results/{id}/workbook/:
    get:
      operationId: download_workbook
      description: Download a workbook whose formulas recompute a result.
      summary: Download a workbook whose formulas recompute a result
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      tags:
      - Evidence
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: Download a workbook whose formulas recompute a result.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/pack/:
    get:
      operationId: download_pack
      description: Download an auditor's pack of workbooks, for the results that the
        filters select.
      summary: Download an auditor's pack of workbooks, for the results that the filters
        select
      parameters:
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: query
        name: id
        schema:
          type: array
          items:
            type: integer
            minimum: 1
            maximum: 9007199254740991
            example: 1
            format: int64
        description: Results to put in, by id.
        allowEmptyValue: true
      - in: query
        name: sample
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2
          format: int64
          default: 0
        description: How many to draw from those that are selected.
        allowEmptyValue: true
      - in: query
        name: seed
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          default: 0
        description: The same seed draws the same sample.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          enum:
          - capacity-charge
          - hourly-supply
          - market-price-charge
          - market-price-statement
          - niagara-power
          - recharge-ny
          - standby-offset
        description: A rule's id.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: The month of the period's last day.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: The account's read cycle on the period's last day.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or after this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: Periods that end on or before this day.
        allowEmptyValue: true
      - in: query
        name: day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A day that the period covers.
        allowEmptyValue: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 0
        description: A revision of the leaf.
        allowEmptyValue: true
      - in: query
        name: state
        schema:
          type: string
          enum:
          - pending
          - approved
          - rejected
          - waived
          - billed
          - blocked
          - failed
          - void
          - stale
        description: Where it stands in review.
        allowEmptyValue: true
      - in: query
        name: of_record
        schema:
          type: boolean
          default: false
        description: The latest approved versions, and not the latest.
        allowEmptyValue: true
      - in: query
        name: with_voids
        schema:
          type: boolean
          default: false
        description: Also periods that no longer have a result.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Evidence
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
          description: Download an auditor's pack of workbooks, for the results that
            the filters select.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/runs/:
    get:
      operationId: list_runs
      description: List runs, oldest first.
      summary: List runs, oldest first
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: phase
        schema:
          type: string
          enum:
          - running
          - finished
          - overtaken
        description: Only runs in this phase.
        allowEmptyValue: true
      tags:
      - Runs and review
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RunPage'
          description: List runs, oldest first.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: start_run
      description: |-
        It answers at once. Poll the URL in Location until `phase` is no longer `running`.

        Takes a role that may run calculations.
      summary: Start computing what is new or stale
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Runs and review
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Reasoned'
      security:
      - token: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RunProgress'
          description: Start computing what is new or stale.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/runs/{id}/:
    get:
      operationId: get_run
      description: Get a run's progress.
      summary: Get a run's progress
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Runs and review
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RunProgress'
          description: Get a run's progress.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/daily/:
    get:
      operationId: list_days
      description: List the reports of the day's work, oldest first.
      summary: List the reports of the day's work, oldest first
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      tags:
      - Runs and review
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DayReportPage'
          description: List the reports of the day's work, oldest first.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: start_day
      description: |-
        It answers at once. Poll the URL in Location until `phase` is no longer `running`.

        Takes a role that may run calculations.
      summary: Start the day's work
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Runs and review
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Reasoned'
      security:
      - token: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DayReport'
          description: Start the day's work.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/daily/{id}/:
    get:
      operationId: get_day
      description: Get the report of one day's work.
      summary: Get the report of one day's work
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Runs and review
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DayReport'
          description: Get the report of one day's work.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/outstanding/:
    get:
      operationId: get_outstanding
      description: Count what a run would compute now.
      summary: Count what a run would compute now
      tags:
      - Runs and review
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outstanding'
          description: Count what a run would compute now.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/reviews/:
    post:
      operationId: review_results
      description: |-
        Each that may be decided is, and `refused` lists the others. If none may be, it is a 422.

        Takes a role that may review results.
      summary: Approve or reject results, waive rebills, or revoke approvals
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Runs and review
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Decisions'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Reviewed'
          description: Approve or reject results, waive rebills, or revoke approvals.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/corrections/:
    get:
      operationId: list_corrections
      description: List the rebills that wait, by the correction that caused them.
      summary: List the rebills that wait, by the correction that caused them
      tags:
      - Runs and review
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CorrectionList'
          description: List the rebills that wait, by the correction that caused them.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/corrections/{id}/review/:
    post:
      operationId: review_correction
      description: |-
        Each that may be decided is, and `refused` lists the others. If none may be, it is a 422.

        Takes a role that may review results.
      summary: Decide on all of a correction's rebills
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Runs and review
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Verdict'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Reviewed'
          description: Decide on all of a correction's rebills.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/holds/:
    get:
      operationId: list_holds
      description: List the accounts that are on hold.
      summary: List the accounts that are on hold
      tags:
      - Runs and review
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/HoldList'
          description: List the accounts that are on hold.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: hold_account
      description: Takes a role that may hold accounts.
      summary: Stop an account's approvals, as during a dispute
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Runs and review
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/HoldRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Hold'
          description: Stop an account's approvals, as during a dispute.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/holds/lift/:
    post:
      operationId: lift_hold
      description: Takes a role that may hold accounts.
      summary: Let an account's approvals go on
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Runs and review
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/HoldRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Hold'
          description: Let an account's approvals go on.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/changes/:
    post:
      operationId: save_change
      description: |-
        As in a file, a row whose key is on file changes it, a cell that is left out keeps its
        value, and null clears it. The change is judged by the state that all of it leaves.

        Takes a role that may edit inputs.
      summary: Save rows of several tables as one change
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Change'
            examples:
              SaveChange:
                value:
                  reason: The meter was read a day early
                  periods:
                  - account: '007'
                    first_day: '2025-03-01'
                    last_day: '2025-03-30'
                  - account: '007'
                    first_day: '2025-04-01'
                    withdrawn: true
                  - account: '007'
                    first_day: '2025-03-31'
                    last_day: '2025-04-30'
                    kwh: '70000'
                summary: save_change
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Save rows of several tables as one change.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/changes/preview/:
    post:
      operationId: preview_change
      description: Check a change, and list the results that it would make stale.
      summary: Check a change, and list the results that it would make stale
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Change'
            examples:
              PreviewChange:
                value:
                  reason: The meter was read a day early
                  periods:
                  - account: '007'
                    first_day: '2025-03-01'
                    last_day: '2025-03-30'
                  - account: '007'
                    first_day: '2025-04-01'
                    withdrawn: true
                  - account: '007'
                    first_day: '2025-03-31'
                    last_day: '2025-04-30'
                    kwh: '70000'
                summary: preview_change
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Preview'
          description: Check a change, and list the results that it would make stale.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/uploads/:
    post:
      operationId: import_files
      description: |-
        Where a file leaves something in doubt, the problem's type is `option-needed`, and its
        `field` names the option to add.

        Takes a role that may edit inputs.
      summary: 'Import files: all of them or none'
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Changes
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ImportedUpload'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Imported'
          description: 'Import files: all of them or none.'
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/uploads/preview/:
    post:
      operationId: preview_files
      description: Check files, and list the results that they would make stale.
      summary: Check files, and list the results that they would make stale
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Changes
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Upload'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ImportPreview'
          description: Check files, and list the results that they would make stale.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/layouts/:
    get:
      operationId: list_layouts
      description: List the saved layouts.
      summary: List the saved layouts
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      tags:
      - Layouts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SavedLayoutPage'
          description: List the saved layouts.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_layout
      description: Takes a role that may edit inputs.
      summary: Save a layout. An upload's `save_layout` does the same from a file
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Layouts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewLayout'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SavedLayout'
          description: Save a layout. An upload's `save_layout` does the same from
            a file.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/layouts/one/:
    get:
      operationId: get_layout
      description: Get a saved layout.
      summary: Get a saved layout
      parameters:
      - in: query
        name: name
        schema:
          type: string
          minLength: 1
          maxLength: 200
          example: Billing
        description: The layout's name.
        required: true
      tags:
      - Layouts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SavedLayout'
          description: Get a saved layout.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_layout
      description: Takes a role that may edit inputs.
      summary: Change or rename a saved layout. What is left out stays
      parameters:
      - in: query
        name: name
        schema:
          type: string
          minLength: 1
          maxLength: 200
          example: Billing
        description: The layout's name.
        required: true
      tags:
      - Layouts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedLayoutChange'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SavedLayout'
          description: Change or rename a saved layout. What is left out stays.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: remove_layout
      description: Takes a role that may edit inputs.
      summary: Remove a saved layout. Its versions stay in the audit trail
      parameters:
      - in: query
        name: name
        schema:
          type: string
          minLength: 1
          maxLength: 200
          example: Billing
        description: The layout's name.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      tags:
      - Layouts
      security:
      - token: []
      responses:
        '204':
          description: Remove a saved layout. Its versions stay in the audit trail.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/what-if/:
    post:
      operationId: what_if
      description: A draft revision among the rows is tried as if it were in effect.
      summary: Work out what a change would do to the figures, and store nothing
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Change'
            examples:
              WhatIf:
                value:
                  allocations:
                  - allocation: R1
                    first_day: '2025-01-01'
                    kw: '150'
                summary: what_if
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Impact'
          description: Work out what a change would do to the figures, and store nothing.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/what-if/files/:
    post:
      operationId: what_if_files
      description: Work out what importing files would do to the figures, and store
        nothing.
      summary: Work out what importing files would do to the figures, and store nothing
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Changes
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Upload'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Impact'
          description: Work out what importing files would do to the figures, and
            store nothing.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/readings/:
    get:
      operationId: list_readings
      description: An interval that is not listed is missing, and not zero.
      summary: List a meter's readings
      parameters:
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: direction
        schema:
          type: string
          enum:
          - delivered
          - received
          example: delivered
          default: delivered
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Readings and prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReadingPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List a meter's readings.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: save_readings
      description: |-
        Each takes the place of those that it overlaps. For many, upload a file.

        Takes a role that may edit inputs.
      summary: Save readings
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Readings and prices
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SentReadings'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Save readings.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/readings/export/:
    get:
      operationId: export_readings
      description: 'List a meter''s readings: all of it, as a file.'
      summary: 'List a meter''s readings: all of it, as a file'
      parameters:
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: direction
        schema:
          type: string
          enum:
          - delivered
          - received
          example: delivered
          default: delivered
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Readings and prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List a meter''s readings: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/readings/flags/:
    get:
      operationId: list_flags
      description: They are found afresh for each page, so take a long list as a file.
      summary: List gaps, spikes, runs of zeros and totals that disagree
      parameters:
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        allowEmptyValue: true
      tags:
      - Readings and prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FlagPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List gaps, spikes, runs of zeros and totals that disagree.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/readings/flags/export/:
    get:
      operationId: export_flags
      description: 'List gaps, spikes, runs of zeros and totals that disagree: all
        of it, as a file.'
      summary: 'List gaps, spikes, runs of zeros and totals that disagree: all of
        it, as a file'
      parameters:
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        allowEmptyValue: true
      tags:
      - Readings and prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List gaps, spikes, runs of zeros and totals that disagree:
            all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/readings/coverage/:
    get:
      operationId: list_coverage
      description: List how much of each day a meter's readings cover.
      summary: List how much of each day a meter's readings cover
      parameters:
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        required: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: 'To the end of this day: at most 731 days.'
        required: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      tags:
      - Readings and prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CoveredDayPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List how much of each day a meter's readings cover.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/readings/coverage/export/:
    get:
      operationId: export_coverage
      description: 'List how much of each day a meter''s readings cover: all of it,
        as a file.'
      summary: 'List how much of each day a meter''s readings cover: all of it, as
        a file'
      parameters:
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        required: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: 'To the end of this day: at most 731 days.'
        required: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      tags:
      - Readings and prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List how much of each day a meter''s readings cover: all of
            it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/readings/estimates/:
    get:
      operationId: propose_estimates
      description: See how a meter's gaps would be estimated, and store nothing.
      summary: See how a meter's gaps would be estimated, and store nothing
      parameters:
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        required: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: 'To the end of this day: at most 731 days.'
        required: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      tags:
      - Readings and prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Estimates'
          description: See how a meter's gaps would be estimated, and store nothing.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: save_estimates
      description: Takes a role that may edit inputs.
      summary: Fill a meter's gaps with estimates
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Readings and prices
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EstimateRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Estimates'
          description: Fill a meter's gaps with estimates.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/readings/edits/:
    post:
      operationId: edit_readings
      description: Takes a role that may edit inputs.
      summary: Enter readings in place of a meter's own, marked as edited
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Readings and prices
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReadingEdits'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Edited'
          description: Enter readings in place of a meter's own, marked as edited.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/prices/:
    get:
      operationId: list_prices
      description: List a zone's day-ahead prices.
      summary: List a zone's day-ahead prices
      parameters:
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter.
        required: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Readings and prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PricePage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List a zone's day-ahead prices.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: save_prices
      description: Takes a role that may edit inputs.
      summary: Save day-ahead prices
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Readings and prices
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SentPrices'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Save day-ahead prices.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/prices/export/:
    get:
      operationId: export_prices
      description: 'List a zone''s day-ahead prices: all of it, as a file.'
      summary: 'List a zone''s day-ahead prices: all of it, as a file'
      parameters:
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter.
        required: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Readings and prices
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List a zone''s day-ahead prices: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/bill-checks/:
    get:
      operationId: list_bill_checks
      description: List bill checks, oldest first.
      summary: List bill checks, oldest first
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      tags:
      - Bill checks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillCheckPage'
          description: List bill checks, oldest first.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: check_bills
      description: The check is kept, so a read-only token cannot make one.
      summary: Compare figures that another system issued with ours
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Bill checks
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/IssuedFigures'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillCheck'
          description: Compare figures that another system issued with ours.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/bill-checks/{id}/:
    get:
      operationId: get_bill_check
      description: Get a bill check.
      summary: Get a bill check
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Bill checks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillCheck'
          description: Get a bill check.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/bill-checks/{id}/figures/:
    get:
      operationId: list_checked_figures
      description: List each figure of a bill check, with its verdict.
      summary: List each figure of a bill check, with its verdict
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: verdict
        schema:
          type: string
          enum:
          - matching
          - different
          - not checkable
          - not billed
        description: Only figures with this verdict.
        allowEmptyValue: true
      tags:
      - Bill checks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CheckedFigurePage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List each figure of a bill check, with its verdict.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/bill-checks/{id}/figures/export/:
    get:
      operationId: export_checked_figures
      description: 'List each figure of a bill check, with its verdict: all of it,
        as a file.'
      summary: 'List each figure of a bill check, with its verdict: all of it, as
        a file'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: verdict
        schema:
          type: string
          enum:
          - matching
          - different
          - not checkable
          - not billed
        description: Only figures with this verdict.
        allowEmptyValue: true
      tags:
      - Bill checks
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List each figure of a bill check, with its verdict: all of
            it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/events/:
    get:
      operationId: list_events
      description: List events, oldest first.
      summary: List events, oldest first
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: text
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: Words, a hash, or a changed row's key.
        allowEmptyValue: true
      - in: query
        name: actor
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: A user's name.
        allowEmptyValue: true
      - in: query
        name: action
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: The start of an action, such as results.
        allowEmptyValue: true
      - in: query
        name: since
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: until
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: after
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
        description: Only events with a higher number.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EventPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List events, oldest first.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/events/export/:
    get:
      operationId: export_events
      description: 'List events, oldest first: all of it, as a file.'
      summary: 'List events, oldest first: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: text
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: Words, a hash, or a changed row's key.
        allowEmptyValue: true
      - in: query
        name: actor
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: A user's name.
        allowEmptyValue: true
      - in: query
        name: action
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: The start of an action, such as results.
        allowEmptyValue: true
      - in: query
        name: since
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: until
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: after
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
        description: Only events with a higher number.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List events, oldest first: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/events/changes/:
    get:
      operationId: list_changed_values
      description: Where `text` is a row's key or a user's name, only that record's
        changes are listed.
      summary: List what events changed, before and after
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: text
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: Words, a hash, or a changed row's key.
        allowEmptyValue: true
      - in: query
        name: actor
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: A user's name.
        allowEmptyValue: true
      - in: query
        name: action
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: The start of an action, such as results.
        allowEmptyValue: true
      - in: query
        name: since
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: until
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: after
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
        description: Only events with a higher number.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChangedValuePage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List what events changed, before and after.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/events/changes/export/:
    get:
      operationId: export_changed_values
      description: 'List what events changed, before and after: all of it, as a file.'
      summary: 'List what events changed, before and after: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: text
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: Words, a hash, or a changed row's key.
        allowEmptyValue: true
      - in: query
        name: actor
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: A user's name.
        allowEmptyValue: true
      - in: query
        name: action
        schema:
          type: string
          maxLength: 2000
          example: '007'
          default: ''
        description: The start of an action, such as results.
        allowEmptyValue: true
      - in: query
        name: since
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: From this day.
        allowEmptyValue: true
      - in: query
        name: until
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: To the end of this day.
        allowEmptyValue: true
      - in: query
        name: after
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
        description: Only events with a higher number.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List what events changed, before and after: all of it, as
            a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/events/{id}/:
    get:
      operationId: get_event
      description: Get an event.
      summary: Get an event
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Event'
          description: Get an event.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/events/{id}/changes/:
    get:
      operationId: list_event_changes
      description: List each cell, reading and price that an event changed, before
        and after.
      summary: List each cell, reading and price that an event changed, before and
        after
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChangedValuePage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List each cell, reading and price that an event changed, before
            and after.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/events/{id}/changes/export/:
    get:
      operationId: export_event_changes
      description: 'List each cell, reading and price that an event changed, before
        and after: all of it, as a file.'
      summary: 'List each cell, reading and price that an event changed, before and
        after: all of it, as a file'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List each cell, reading and price that an event changed, before
            and after: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/events/{id}/undo/:
    post:
      operationId: undo_event
      description: Takes a role that may edit inputs.
      summary: Take back an import or another change of inputs, as a further event
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Audit trail
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Undoing'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Event'
          description: Take back an import or another change of inputs, as a further
            event.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/events/{id}/undo/preview/:
    get:
      operationId: preview_undo
      description: List what taking an event back would remove and restore, and store
        nothing.
      summary: List what taking an event back would remove and restore, and store
        nothing
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/UndoOutcome'
          description: List what taking an event back would remove and restore, and
            store nothing.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/input-versions/:
    get:
      operationId: list_input_versions
      description: List the versions of input rows, oldest first, withdrawals included.
      summary: List the versions of input rows, oldest first, withdrawals included
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: table
        schema:
          type: string
          enum:
          - revisions
          - accounts
          - meters
          - enrollments
          - periods
          - allocations
          - offsets
          - typical days
          - capacity prices
          - peaks
          - tags
          - statements
          - groups
          - clean energy
          - holidays
          - readings
          - prices
          - renumberings
          - settings
          - holds
          - layouts
          - policies
          - formulas
          - rates
          - factors
          - billed
          - cycles
        description: Only this table's.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had.
        allowEmptyValue: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        allowEmptyValue: true
      - in: query
        name: event
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
        description: Only those that this event wrote.
        allowEmptyValue: true
      - in: query
        name: history_of
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
        description: Only those of the same row as this version.
        allowEmptyValue: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InputVersionPage'
          description: List the versions of input rows, oldest first, withdrawals
            included.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/input-versions/{id}/:
    get:
      operationId: get_input_version
      description: Get one version of an input row.
      summary: Get one version of an input row
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InputVersion'
          description: Get one version of an input row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/input-versions/{id}/attachments/:
    get:
      operationId: list_attachments
      description: List the files attached to a version of a row.
      summary: List the files attached to a version of a row
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AttachmentPage'
          description: List the files attached to a version of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: attach_file
      description: Takes a role that may edit inputs.
      summary: Attach a file to a version of a row
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
        example: 1
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Audit trail
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Attaching'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Attachment'
          description: Attach a file to a version of a row.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/files/{sha256}/:
    get:
      operationId: download_file
      description: Download a file that was imported, attached or checked, as it came.
      summary: Download a file that was imported, attached or checked, as it came
      parameters:
      - in: path
        name: sha256
        schema:
          type: string
        required: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
          description: Download a file that was imported, attached or checked, as
            it came.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/verification/:
    get:
      operationId: verify_ledger
      description: It takes as long as `leafledger verify`.
      summary: Check the audit chain, and compute every result again
      parameters:
      - in: query
        name: anchor
        schema:
          type: string
          pattern: ^[0-9a-f]{64}$
        description: A head hash noted earlier, which must still be in the chain.
        allowEmptyValue: true
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Verification'
          description: Check the audit chain, and compute every result again.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/leaves/:
    get:
      operationId: list_leaves
      description: To file a revision, add rows to `/revisions/`, or several at once
        to `/changes/`.
      summary: List the tariff leaves, with their rules and revisions
      parameters:
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - Leaves
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LeafList'
          description: List the tariff leaves, with their rules and revisions.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/packages/:
    get:
      operationId: list_packages
      description: List the packages of other leaves that are installed, or ever were.
      summary: List the packages of other leaves that are installed, or ever were
      tags:
      - Leaves
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PackageList'
          description: List the packages of other leaves that are installed, or ever
            were.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/me/:
    get:
      operationId: get_caller
      description: See whose token this is, and what it may do.
      summary: See whose token this is, and what it may do
      tags:
      - Tokens
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Caller'
          description: See whose token this is, and what it may do.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/tokens/:
    get:
      operationId: list_tokens
      description: List your tokens, or as an admin, everyone's.
      summary: List your tokens, or as an admin, everyone's
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      tags:
      - Tokens
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TokenPage'
          description: List your tokens, or as an admin, everyone's.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/tokens/{prefix}/:
    delete:
      operationId: revoke_token
      description: Revoke a token of yours, or as an admin, anyone's.
      summary: Revoke a token of yours, or as an admin, anyone's
      parameters:
      - in: path
        name: prefix
        schema:
          type: string
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      tags:
      - Tokens
      security:
      - token: []
      responses:
        '204':
          description: Revoke a token of yours, or as an admin, anyone's.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/set-up-account/:
    post:
      operationId: set_up_account
      description: Takes a role that may edit inputs.
      summary: Set up an account with its meter, enrollments and monthly periods
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SetUpAccount'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Set up an account with its meter, enrollments and monthly periods.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/set-up-account/preview/:
    post:
      operationId: preview_set_up_account
      description: Lists the rows and the results that would change.
      summary: Preview set-up-account
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SetUpAccount'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview set-up-account.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/change-details/:
    post:
      operationId: change_details
      description: |-
        Those that are left out stay. Each change holds until a later row has a value of its own.

        Takes a role that may edit inputs.
      summary: Change an account's details from a day
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ChangeDetails'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Change an account's details from a day.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/change-details/preview/:
    post:
      operationId: preview_change_details
      description: Lists the rows and the results that would change.
      summary: Preview change-details
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ChangeDetails'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview change-details.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/renumber/:
    post:
      operationId: renumber
      description: Takes a role that may edit inputs.
      summary: Renumber an account
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Renumber'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Renumber an account.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/renumber/preview/:
    post:
      operationId: preview_renumber
      description: Lists the rows and the results that would change.
      summary: Preview renumber
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Renumber'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview renumber.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/enroll/:
    post:
      operationId: enroll
      description: Takes a role that may edit inputs.
      summary: Enroll an account in a rule
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Enroll'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Enroll an account in a rule.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/enroll/preview/:
    post:
      operationId: preview_enroll
      description: Lists the rows and the results that would change.
      summary: Preview enroll
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Enroll'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview enroll.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/exchange-meter/:
    post:
      operationId: exchange_meter
      description: |-
        The old meter's service ends as the new one's starts, in the same role. The new one has the
        old one's adjustment and installer unless they are sent.

        Takes a role that may edit inputs.
      summary: Exchange a meter
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeMeter'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Exchange a meter.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/exchange-meter/preview/:
    post:
      operationId: preview_exchange_meter
      description: Lists the rows and the results that would change.
      summary: Preview exchange-meter
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeMeter'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview exchange-meter.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/generate-periods/:
    post:
      operationId: generate_periods
      description: Takes a role that may edit inputs.
      summary: Generate monthly billing periods
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GeneratePeriods'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Generate monthly billing periods.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/generate-periods/preview/:
    post:
      operationId: preview_generate_periods
      description: Lists the rows and the results that would change.
      summary: Preview generate-periods
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GeneratePeriods'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview generate-periods.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/move-read-date/:
    post:
      operationId: move_read_date
      description: |-
        The period ends on the new day, and the next one starts on the day after.

        Takes a role that may edit inputs.
      summary: Move a read date
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MoveReadDate'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Move a read date.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/move-read-date/preview/:
    post:
      operationId: preview_move_read_date
      description: Lists the rows and the results that would change.
      summary: Preview move-read-date
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MoveReadDate'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview move-read-date.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/split-period/:
    post:
      operationId: split_period
      description: Takes a role that may edit inputs.
      summary: Split a period in two
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SplitPeriod'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Split a period in two.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/split-period/preview/:
    post:
      operationId: preview_split_period
      description: Lists the rows and the results that would change.
      summary: Preview split-period
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SplitPeriod'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview split-period.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/merge-periods/:
    post:
      operationId: merge_periods
      description: Takes a role that may edit inputs.
      summary: Merge a period with the one after it
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MergePeriods'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Merge a period with the one after it.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/merge-periods/preview/:
    post:
      operationId: preview_merge_periods
      description: Lists the rows and the results that would change.
      summary: Preview merge-periods
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MergePeriods'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview merge-periods.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/grant-allocation/:
    post:
      operationId: grant_allocation
      description: Takes a role that may edit inputs.
      summary: Grant an allocation
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GrantAllocation'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Grant an allocation.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/grant-allocation/preview/:
    post:
      operationId: preview_grant_allocation
      description: Lists the rows and the results that would change.
      summary: Preview grant-allocation
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GrantAllocation'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview grant-allocation.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/change-allocation/:
    post:
      operationId: change_allocation
      description: Takes a role that may edit inputs.
      summary: Change an allocation's kW or loss from a day
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ChangeAllocation'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Change an allocation's kW or loss from a day.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/change-allocation/preview/:
    post:
      operationId: preview_change_allocation
      description: Lists the rows and the results that would change.
      summary: Preview change-allocation
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ChangeAllocation'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview change-allocation.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/withdraw-allocation/:
    post:
      operationId: withdraw_allocation
      description: Takes a role that may edit inputs.
      summary: End an allocation after a day
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WithdrawAllocation'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: End an allocation after a day.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/withdraw-allocation/preview/:
    post:
      operationId: preview_withdraw_allocation
      description: Lists the rows and the results that would change.
      summary: Preview withdraw-allocation
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WithdrawAllocation'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview withdraw-allocation.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/transfer-allocation/:
    post:
      operationId: transfer_allocation
      description: Takes a role that may edit inputs.
      summary: Transfer an allocation, or a part of it, to another account
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TransferAllocation'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Transfer an allocation, or a part of it, to another account.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/transfer-allocation/preview/:
    post:
      operationId: preview_transfer_allocation
      description: Lists the rows and the results that would change.
      summary: Preview transfer-allocation
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TransferAllocation'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview transfer-allocation.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/offset-group/:
    post:
      operationId: offset_group
      description: |-
        A member on that day that is left out of `members` leaves the group.

        Takes a role that may edit inputs.
      summary: Set up or change an offset group from a day
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SetOffsetGroup'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Saved'
          description: Set up or change an offset group from a day.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/actions/offset-group/preview/:
    post:
      operationId: preview_offset_group
      description: Lists the rows and the results that would change.
      summary: Preview offset-group
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - Actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SetOffsetGroup'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActionPreview'
          description: Preview offset-group.
          headers:
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/revisions/:
    get:
      operationId: list_revisions
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        allowEmptyValue: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        allowEmptyValue: true
      - in: query
        name: parameter
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Leave it blank for a revision that sets none.
        allowEmptyValue: true
      - in: query
        name: value
        schema:
          type: string
          maxLength: 200
          example: '1.0738'
        description: A decimal, or text.
        allowEmptyValue: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: status
        schema:
          type: string
          enum:
          - effective
          - cancelled
          - draft
          example: effective
        description: Blank is effective. A draft bills nothing, and can be tried in
          a what-if.
        allowEmptyValue: true
      - in: query
        name: needs_code
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. yes, or rules joined by +, if it changes a formula in a
          way that takes new code. Its periods are blocked until that code is installed.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: revisions'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RevisionsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_revisions_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: revisions'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RevisionsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RevisionsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/revisions/export/:
    get:
      operationId: export_revisions
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        allowEmptyValue: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        allowEmptyValue: true
      - in: query
        name: parameter
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Leave it blank for a revision that sets none.
        allowEmptyValue: true
      - in: query
        name: value
        schema:
          type: string
          maxLength: 200
          example: '1.0738'
        description: A decimal, or text.
        allowEmptyValue: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: status
        schema:
          type: string
          enum:
          - effective
          - cancelled
          - draft
          example: effective
        description: Blank is effective. A draft bills nothing, and can be tried in
          a what-if.
        allowEmptyValue: true
      - in: query
        name: needs_code
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. yes, or rules joined by +, if it changes a formula in a
          way that takes new code. Its periods are blocked until that code is installed.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: revisions'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/revisions/row/:
    get:
      operationId: get_revisions_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        required: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        required: true
      - in: query
        name: parameter
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Leave it blank for a revision that sets none.
        allowEmptyValue: true
      tags:
      - 'Table: revisions'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RevisionsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_revisions_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        required: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        required: true
      - in: query
        name: parameter
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Leave it blank for a revision that sets none.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: revisions'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RevisionsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RevisionsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_revisions_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        required: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        required: true
      - in: query
        name: parameter
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Leave it blank for a revision that sets none.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: revisions'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedRevisionsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RevisionsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_revisions_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        required: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        required: true
      - in: query
        name: parameter
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Leave it blank for a revision that sets none.
        allowEmptyValue: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: revisions'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/accounts/:
    get:
      operationId: list_accounts
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: customer
        schema:
          type: string
          maxLength: 200
          example: Made-up Mill
        description: Text.
        allowEmptyValue: true
      - in: query
        name: utility
        schema:
          type: string
          enum:
          - chge
          - coned
          - nimo
          - rge
          example: chge
        allowEmptyValue: true
      - in: query
        name: service_class
        schema:
          type: string
          maxLength: 200
          example: SC 3
        description: Text.
        allowEmptyValue: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        allowEmptyValue: true
      - in: query
        name: volts
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in V. The delivery voltage. RG&E accounts need this
          and a zone.
        allowEmptyValue: true
      - in: query
        name: demand_minutes
        schema:
          type: integer
          enum:
          - 5
          - 10
          - 15
          - 20
          - 30
          - 60
        allowEmptyValue: true
      - in: query
        name: profile
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number. A meter whose role is profile.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 200
          example: '07'
        description: Text. Its read cycle, which the calendar need not list.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: accounts'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AccountsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_accounts_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: accounts'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AccountsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AccountsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/accounts/export/:
    get:
      operationId: export_accounts
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: customer
        schema:
          type: string
          maxLength: 200
          example: Made-up Mill
        description: Text.
        allowEmptyValue: true
      - in: query
        name: utility
        schema:
          type: string
          enum:
          - chge
          - coned
          - nimo
          - rge
          example: chge
        allowEmptyValue: true
      - in: query
        name: service_class
        schema:
          type: string
          maxLength: 200
          example: SC 3
        description: Text.
        allowEmptyValue: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        allowEmptyValue: true
      - in: query
        name: volts
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in V. The delivery voltage. RG&E accounts need this
          and a zone.
        allowEmptyValue: true
      - in: query
        name: demand_minutes
        schema:
          type: integer
          enum:
          - 5
          - 10
          - 15
          - 20
          - 30
          - 60
        allowEmptyValue: true
      - in: query
        name: profile
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number. A meter whose role is profile.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 200
          example: '07'
        description: Text. Its read cycle, which the calendar need not list.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: accounts'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/accounts/row/:
    get:
      operationId: get_accounts_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      tags:
      - 'Table: accounts'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AccountsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_accounts_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: accounts'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AccountsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AccountsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_accounts_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: accounts'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedAccountsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AccountsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_accounts_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: accounts'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/meters/:
    get:
      operationId: list_meters
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: role
        schema:
          type: string
          enum:
          - load
          - generation
          - profile
          example: load
        allowEmptyValue: true
      - in: query
        name: adjustment
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1'
        description: 'A fraction: 0.021, or 2.1%. Multiplies each reading, for voltage
          or transformer losses. Blank is 1.'
        allowEmptyValue: true
      - in: query
        name: installed_by
        schema:
          type: string
          enum:
          - company
          - nypa
          example: company
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
        description: A day, or ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-31'
        description: A day, or ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: meters'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MetersRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_meters_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: meters'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MetersBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MetersRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/meters/export/:
    get:
      operationId: export_meters
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: role
        schema:
          type: string
          enum:
          - load
          - generation
          - profile
          example: load
        allowEmptyValue: true
      - in: query
        name: adjustment
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1'
        description: 'A fraction: 0.021, or 2.1%. Multiplies each reading, for voltage
          or transformer losses. Blank is 1.'
        allowEmptyValue: true
      - in: query
        name: installed_by
        schema:
          type: string
          enum:
          - company
          - nypa
          example: company
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
        description: A day, or ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-31'
        description: A day, or ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: meters'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/meters/row/:
    get:
      operationId: get_meters_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
        description: A day, or ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      tags:
      - 'Table: meters'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MetersRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_meters_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
        description: A day, or ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: meters'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MetersBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MetersRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_meters_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
        description: A day, or ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: meters'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedMetersCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MetersRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_meters_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
        description: A day, or ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: meters'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/enrollments/:
    get:
      operationId: list_enrollments
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included. Blank is open-ended.
        allowEmptyValue: true
      - in: query
        name: basis
        schema:
          type: string
          enum:
          - total
          - hourly
          example: total
        description: Recharge New York only. Hourly splits each hour, and needs readings.
          Blank is total.
        allowEmptyValue: true
      - in: query
        name: groups
        schema:
          type: string
          maxLength: 200
          example: A1
        description: 'Text. Market Price Charge only: the statement''s group. Join
          two with +.'
        allowEmptyValue: true
      - in: query
        name: supplier
        schema:
          type: string
          enum:
          - company
          - retail
          example: company
        description: Market Price Charge only. Blank is the company.
        allowEmptyValue: true
      - in: query
        name: peak_hours
        schema:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
        description: Hours of the clock.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: enrollments'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EnrollmentsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_enrollments_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: enrollments'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EnrollmentsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EnrollmentsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/enrollments/export/:
    get:
      operationId: export_enrollments
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included. Blank is open-ended.
        allowEmptyValue: true
      - in: query
        name: basis
        schema:
          type: string
          enum:
          - total
          - hourly
          example: total
        description: Recharge New York only. Hourly splits each hour, and needs readings.
          Blank is total.
        allowEmptyValue: true
      - in: query
        name: groups
        schema:
          type: string
          maxLength: 200
          example: A1
        description: 'Text. Market Price Charge only: the statement''s group. Join
          two with +.'
        allowEmptyValue: true
      - in: query
        name: supplier
        schema:
          type: string
          enum:
          - company
          - retail
          example: company
        description: Market Price Charge only. Blank is the company.
        allowEmptyValue: true
      - in: query
        name: peak_hours
        schema:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
        description: Hours of the clock.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: enrollments'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/enrollments/row/:
    get:
      operationId: get_enrollments_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      tags:
      - 'Table: enrollments'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EnrollmentsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_enrollments_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: enrollments'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EnrollmentsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EnrollmentsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_enrollments_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: enrollments'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedEnrollmentsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EnrollmentsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_enrollments_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: enrollments'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/periods/:
    get:
      operationId: list_periods
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included.
        allowEmptyValue: true
      - in: query
        name: kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh. A final billing figure. Blank uses the readings.
        allowEmptyValue: true
      - in: query
        name: max_kw
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kW. A final billing figure. Blank uses the readings.
        allowEmptyValue: true
      - in: query
        name: on_peak_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: periods'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeriodsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_periods_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: periods'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PeriodsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeriodsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/periods/export/:
    get:
      operationId: export_periods
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included.
        allowEmptyValue: true
      - in: query
        name: kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh. A final billing figure. Blank uses the readings.
        allowEmptyValue: true
      - in: query
        name: max_kw
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kW. A final billing figure. Blank uses the readings.
        allowEmptyValue: true
      - in: query
        name: on_peak_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: periods'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/periods/row/:
    get:
      operationId: get_periods_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      tags:
      - 'Table: periods'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeriodsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_periods_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: periods'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PeriodsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeriodsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_periods_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: periods'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedPeriodsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeriodsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_periods_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: periods'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/allocations/:
    get:
      operationId: list_allocations
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: allocation
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: program
        schema:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
          example: recharge-ny
        allowEmptyValue: true
      - in: query
        name: kw
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kW.
        allowEmptyValue: true
      - in: query
        name: loss
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. Niagara power only: the transmission
          loss, as 2.1% or 0.021.'
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included. Blank is open-ended.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: allocations'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AllocationsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_allocations_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: allocations'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AllocationsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AllocationsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/allocations/export/:
    get:
      operationId: export_allocations
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: allocation
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: program
        schema:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
          example: recharge-ny
        allowEmptyValue: true
      - in: query
        name: kw
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kW.
        allowEmptyValue: true
      - in: query
        name: loss
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. Niagara power only: the transmission
          loss, as 2.1% or 0.021.'
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included. Blank is open-ended.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: allocations'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/allocations/row/:
    get:
      operationId: get_allocations_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: allocation
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      tags:
      - 'Table: allocations'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AllocationsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_allocations_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: allocation
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: allocations'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AllocationsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AllocationsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_allocations_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: allocation
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: allocations'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedAllocationsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AllocationsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_allocations_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: allocation
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: allocations'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/offsets/:
    get:
      operationId: list_offsets
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - single-party
          - multi-party
          example: single-party
        allowEmptyValue: true
      - in: query
        name: generator
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: percent
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '22.5'
        description: Out of 100. Of the generator's output. Multi-party groups only.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included. Blank is open-ended.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: offsets'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OffsetsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_offsets_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: offsets'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OffsetsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OffsetsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/offsets/export/:
    get:
      operationId: export_offsets
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - single-party
          - multi-party
          example: single-party
        allowEmptyValue: true
      - in: query
        name: generator
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: percent
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '22.5'
        description: Out of 100. Of the generator's output. Multi-party groups only.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included. Blank is open-ended.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: offsets'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/offsets/row/:
    get:
      operationId: get_offsets_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      tags:
      - 'Table: offsets'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OffsetsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_offsets_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: offsets'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OffsetsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OffsetsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_offsets_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: offsets'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedOffsetsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OffsetsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_offsets_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: offsets'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/typical-days/:
    get:
      operationId: list_typical_days
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        allowEmptyValue: true
      - in: query
        name: day_type
        schema:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        allowEmptyValue: true
      - in: query
        name: hour
        schema:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        allowEmptyValue: true
      - in: query
        name: kw
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kW.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: typical days'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TypicalDaysRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_typical_days_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: typical days'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TypicalDaysBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TypicalDaysRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/typical-days/export/:
    get:
      operationId: export_typical_days
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        allowEmptyValue: true
      - in: query
        name: day_type
        schema:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        allowEmptyValue: true
      - in: query
        name: hour
        schema:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        allowEmptyValue: true
      - in: query
        name: kw
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kW.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: typical days'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/typical-days/row/:
    get:
      operationId: get_typical_days_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: month
        schema:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        required: true
      - in: query
        name: day_type
        schema:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        required: true
      - in: query
        name: hour
        schema:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      tags:
      - 'Table: typical days'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TypicalDaysRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_typical_days_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: month
        schema:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        required: true
      - in: query
        name: day_type
        schema:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        required: true
      - in: query
        name: hour
        schema:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: typical days'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TypicalDaysBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TypicalDaysRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_typical_days_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: month
        schema:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        required: true
      - in: query
        name: day_type
        schema:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        required: true
      - in: query
        name: hour
        schema:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: typical days'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedTypicalDaysCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TypicalDaysRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_typical_days_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: meter
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number.
        required: true
      - in: query
        name: month
        schema:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        required: true
      - in: query
        name: day_type
        schema:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        required: true
      - in: query
        name: hour
        schema:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day. Blank is from the beginning.
        allowEmptyValue: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: typical days'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/capacity-prices/:
    get:
      operationId: list_capacity_prices
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        allowEmptyValue: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        allowEmptyValue: true
      - in: query
        name: auction_price
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kW-month.
        allowEmptyValue: true
      - in: query
        name: spot_price
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kW-month.
        allowEmptyValue: true
      - in: query
        name: reserve
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 1.09.'
        allowEmptyValue: true
      - in: query
        name: additional
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 0.07.'
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: capacity prices'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityPricesRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_capacity_prices_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: capacity prices'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CapacityPricesBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityPricesRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/capacity-prices/export/:
    get:
      operationId: export_capacity_prices
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        allowEmptyValue: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        allowEmptyValue: true
      - in: query
        name: auction_price
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kW-month.
        allowEmptyValue: true
      - in: query
        name: spot_price
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kW-month.
        allowEmptyValue: true
      - in: query
        name: reserve
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 1.09.'
        allowEmptyValue: true
      - in: query
        name: additional
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 0.07.'
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: capacity prices'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/capacity-prices/row/:
    get:
      operationId: get_capacity_prices_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        required: true
      tags:
      - 'Table: capacity prices'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityPricesRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_capacity_prices_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: capacity prices'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CapacityPricesBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityPricesRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_capacity_prices_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: capacity prices'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedCapacityPricesCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityPricesRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_capacity_prices_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: capacity prices'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/peaks/:
    get:
      operationId: list_peaks
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        allowEmptyValue: true
      - in: query
        name: peak_hour
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
        description: ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: peaks'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeaksRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_peaks_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: peaks'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PeaksBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeaksRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/peaks/export/:
    get:
      operationId: export_peaks
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        allowEmptyValue: true
      - in: query
        name: peak_hour
        schema:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
        description: ISO 8601 with an offset, or New York clock time.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: peaks'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/peaks/row/:
    get:
      operationId: get_peaks_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      tags:
      - 'Table: peaks'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeaksRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_peaks_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: peaks'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PeaksBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeaksRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_peaks_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: peaks'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedPeaksCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PeaksRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_peaks_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: peaks'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/tags/:
    get:
      operationId: list_tags
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: capability_year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        allowEmptyValue: true
      - in: query
        name: kw
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kW.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: tags'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TagsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_tags_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: tags'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TagsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TagsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/tags/export/:
    get:
      operationId: export_tags
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        allowEmptyValue: true
      - in: query
        name: capability_year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        allowEmptyValue: true
      - in: query
        name: kw
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kW.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: tags'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/tags/row/:
    get:
      operationId: get_tags_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: capability_year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      tags:
      - 'Table: tags'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TagsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_tags_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: capability_year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: tags'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TagsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TagsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_tags_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: capability_year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: tags'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedTagsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TagsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_tags_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count.
        required: true
      - in: query
        name: capability_year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: tags'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/statements/:
    get:
      operationId: list_statements
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        allowEmptyValue: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        allowEmptyValue: true
      - in: query
        name: shape_first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: shape_last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: total_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: generation_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: generation_offset
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: ipp_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: ipp_offset
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: ancillary_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: psc_adjustments
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: bad_debt_rate
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        allowEmptyValue: true
      - in: query
        name: working_capital_rate
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        allowEmptyValue: true
      - in: query
        name: delivery_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: statements'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StatementsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_statements_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: statements'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StatementsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StatementsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/statements/export/:
    get:
      operationId: export_statements
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        allowEmptyValue: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: zone
        schema:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
        description: NYISO's name for the zone, or its letter. NYISO's load zone.
        allowEmptyValue: true
      - in: query
        name: shape_first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: shape_last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: total_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: generation_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: generation_offset
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: ipp_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: ipp_offset
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: ancillary_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: psc_adjustments
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: bad_debt_rate
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        allowEmptyValue: true
      - in: query
        name: working_capital_rate
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        allowEmptyValue: true
      - in: query
        name: delivery_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: statements'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/statements/row/:
    get:
      operationId: get_statements_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      tags:
      - 'Table: statements'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StatementsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_statements_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: statements'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StatementsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StatementsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_statements_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: statements'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedStatementsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StatementsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_statements_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: statements'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/groups/:
    get:
      operationId: list_groups
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        allowEmptyValue: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: profile
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number. A meter whose role is profile.
        allowEmptyValue: true
      - in: query
        name: full_service_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: billed_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: adjustment_factor
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1.02'
        description: 'A fraction: 0.021, or 2.1%.'
        allowEmptyValue: true
      - in: query
        name: peak_hours
        schema:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
        description: Hours of the clock.
        allowEmptyValue: true
      - in: query
        name: side
        schema:
          type: string
          enum:
          - 'on'
          - 'off'
          example: 'on'
        allowEmptyValue: true
      - in: query
        name: actual_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: actual_recovery
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: groups'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GroupsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_groups_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: groups'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GroupsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GroupsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/groups/export/:
    get:
      operationId: export_groups
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        allowEmptyValue: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: profile
        schema:
          type: string
          maxLength: 200
          example: M-007
        description: A meter's number. A meter whose role is profile.
        allowEmptyValue: true
      - in: query
        name: full_service_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: billed_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: adjustment_factor
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1.02'
        description: 'A fraction: 0.021, or 2.1%.'
        allowEmptyValue: true
      - in: query
        name: peak_hours
        schema:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
        description: Hours of the clock.
        allowEmptyValue: true
      - in: query
        name: side
        schema:
          type: string
          enum:
          - 'on'
          - 'off'
          example: 'on'
        allowEmptyValue: true
      - in: query
        name: actual_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: actual_recovery
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: groups'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/groups/row/:
    get:
      operationId: get_groups_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      tags:
      - 'Table: groups'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GroupsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_groups_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: groups'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GroupsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GroupsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_groups_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: groups'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedGroupsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GroupsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_groups_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: month
        schema:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
        description: A month.
        required: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: groups'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/clean-energy/:
    get:
      operationId: list_clean_energy
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        allowEmptyValue: true
      - in: query
        name: rec_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: zec_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: acp_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: bad_debt_rate
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        allowEmptyValue: true
      - in: query
        name: prior_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: recovered_actual
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: recovered_forecast
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: billed_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: clean energy'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CleanEnergyRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_clean_energy_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: clean energy'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CleanEnergyBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CleanEnergyRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/clean-energy/export/:
    get:
      operationId: export_clean_energy
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        allowEmptyValue: true
      - in: query
        name: rec_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: zec_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: acp_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: bad_debt_rate
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
        description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        allowEmptyValue: true
      - in: query
        name: prior_cost
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: recovered_actual
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: recovered_forecast
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $.
        allowEmptyValue: true
      - in: query
        name: billed_kwh
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in kWh.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: clean energy'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/clean-energy/row/:
    get:
      operationId: get_clean_energy_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      tags:
      - 'Table: clean energy'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CleanEnergyRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_clean_energy_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: clean energy'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CleanEnergyBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CleanEnergyRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_clean_energy_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: clean energy'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedCleanEnergyCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CleanEnergyRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_clean_energy_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: year
        schema:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: clean energy'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/holidays/:
    get:
      operationId: list_holidays
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: holiday
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: name
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: holidays'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/HolidaysRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_holidays_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: holidays'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/HolidaysBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/HolidaysRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/holidays/export/:
    get:
      operationId: export_holidays
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: holiday
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: name
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: holidays'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/holidays/row/:
    get:
      operationId: get_holidays_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: holiday
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      tags:
      - 'Table: holidays'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/HolidaysRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_holidays_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: holiday
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: holidays'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/HolidaysBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/HolidaysRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_holidays_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: holiday
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: holidays'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedHolidaysCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/HolidaysRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_holidays_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: holiday
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: holidays'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/policies/:
    get:
      operationId: list_policies
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: policy
        schema:
          type: string
          maxLength: 200
          example: backbill_months
        description: Text. One of backbill_months, refund_months, flags_need_comment,
          reviews_from_shell, approve_within, estimate_hours.
        allowEmptyValue: true
      - in: query
        name: value
        schema:
          type: string
          maxLength: 200
          example: '24'
        description: A decimal, or text. A number, or yes or no.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: policies'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PoliciesRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_policies_row
      description: Takes a role that may manage users and settings.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: policies'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PoliciesBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PoliciesRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/policies/export/:
    get:
      operationId: export_policies
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: policy
        schema:
          type: string
          maxLength: 200
          example: backbill_months
        description: Text. One of backbill_months, refund_months, flags_need_comment,
          reviews_from_shell, approve_within, estimate_hours.
        allowEmptyValue: true
      - in: query
        name: value
        schema:
          type: string
          maxLength: 200
          example: '24'
        description: A decimal, or text. A number, or yes or no.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: policies'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/policies/row/:
    get:
      operationId: get_policies_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: policy
        schema:
          type: string
          maxLength: 200
          example: backbill_months
        description: Text. One of backbill_months, refund_months, flags_need_comment,
          reviews_from_shell, approve_within, estimate_hours.
        required: true
      tags:
      - 'Table: policies'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PoliciesRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_policies_row
      description: Takes a role that may manage users and settings.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: policy
        schema:
          type: string
          maxLength: 200
          example: backbill_months
        description: Text. One of backbill_months, refund_months, flags_need_comment,
          reviews_from_shell, approve_within, estimate_hours.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: policies'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PoliciesBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PoliciesRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_policies_row
      description: Takes a role that may manage users and settings.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: policy
        schema:
          type: string
          maxLength: 200
          example: backbill_months
        description: Text. One of backbill_months, refund_months, flags_need_comment,
          reviews_from_shell, approve_within, estimate_hours.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: policies'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedPoliciesCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PoliciesRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_policies_row
      description: Takes a role that may manage users and settings.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: policy
        schema:
          type: string
          maxLength: 200
          example: backbill_months
        description: Text. One of backbill_months, refund_months, flags_need_comment,
          reviews_from_shell, approve_within, estimate_hours.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: policies'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/formulas/:
    get:
      operationId: list_formulas
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        allowEmptyValue: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: hourly-supply
        description: Text. One of the leaf's rules.
        allowEmptyValue: true
      - in: query
        name: line
        schema:
          type: string
          maxLength: 200
          example: ancillary_charge
        description: Text. The name of the line that it adds.
        allowEmptyValue: true
      - in: query
        name: formula
        schema:
          type: string
          maxLength: 1000
          example: metered_kwh * prorated(ancillary)
        description: Text. Over the rule's lines, its parameters and rates. Blank
          ends the line.
        allowEmptyValue: true
      - in: query
        name: unit
        schema:
          type: string
          enum:
          - $
          - $/kWh
          - kW
          - kWh
          - ratio
          example: $
        allowEmptyValue: true
      - in: query
        name: paragraph
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Of the leaf, for the explanation to cite.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: formulas'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FormulasRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_formulas_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: formulas'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FormulasBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FormulasRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/formulas/export/:
    get:
      operationId: export_formulas
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        allowEmptyValue: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: hourly-supply
        description: Text. One of the leaf's rules.
        allowEmptyValue: true
      - in: query
        name: line
        schema:
          type: string
          maxLength: 200
          example: ancillary_charge
        description: Text. The name of the line that it adds.
        allowEmptyValue: true
      - in: query
        name: formula
        schema:
          type: string
          maxLength: 1000
          example: metered_kwh * prorated(ancillary)
        description: Text. Over the rule's lines, its parameters and rates. Blank
          ends the line.
        allowEmptyValue: true
      - in: query
        name: unit
        schema:
          type: string
          enum:
          - $
          - $/kWh
          - kW
          - kWh
          - ratio
          example: $
        allowEmptyValue: true
      - in: query
        name: paragraph
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Of the leaf, for the explanation to cite.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: formulas'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/formulas/row/:
    get:
      operationId: get_formulas_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        required: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: hourly-supply
        description: Text. One of the leaf's rules.
        required: true
      - in: query
        name: line
        schema:
          type: string
          maxLength: 200
          example: ancillary_charge
        description: Text. The name of the line that it adds.
        required: true
      tags:
      - 'Table: formulas'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FormulasRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_formulas_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        required: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: hourly-supply
        description: Text. One of the leaf's rules.
        required: true
      - in: query
        name: line
        schema:
          type: string
          maxLength: 200
          example: ancillary_charge
        description: Text. The name of the line that it adds.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: formulas'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FormulasBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FormulasRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_formulas_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        required: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: hourly-supply
        description: Text. One of the leaf's rules.
        required: true
      - in: query
        name: line
        schema:
          type: string
          maxLength: 200
          example: ancillary_charge
        description: Text. The name of the line that it adds.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: formulas'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedFormulasCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FormulasRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_formulas_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: leaf
        schema:
          type: string
          maxLength: 200
          example: rge-204.6
        description: Text.
        required: true
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: hourly-supply
        description: Text. One of the leaf's rules.
        required: true
      - in: query
        name: line
        schema:
          type: string
          maxLength: 200
          example: ancillary_charge
        description: Text. The name of the line that it adds.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: formulas'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/rates/:
    get:
      operationId: list_rates
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: rate
        schema:
          type: string
          maxLength: 200
          example: ancillary
        description: Text. Its name in formulas.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: value
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.0027'
        description: 'A fraction: 0.021, or 2.1%.'
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included. Blank holds until the rate's next row.
        allowEmptyValue: true
      - in: query
        name: source
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Where it was published.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: rates'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RatesRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_rates_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: rates'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RatesBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RatesRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/rates/export/:
    get:
      operationId: export_rates
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: rate
        schema:
          type: string
          maxLength: 200
          example: ancillary
        description: Text. Its name in formulas.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: value
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.0027'
        description: 'A fraction: 0.021, or 2.1%.'
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included. Blank holds until the rate's next row.
        allowEmptyValue: true
      - in: query
        name: source
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Where it was published.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: rates'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/rates/row/:
    get:
      operationId: get_rates_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: rate
        schema:
          type: string
          maxLength: 200
          example: ancillary
        description: Text. Its name in formulas.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      tags:
      - 'Table: rates'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RatesRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_rates_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: rate
        schema:
          type: string
          maxLength: 200
          example: ancillary
        description: Text. Its name in formulas.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: rates'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RatesBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RatesRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_rates_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: rate
        schema:
          type: string
          maxLength: 200
          example: ancillary
        description: Text. Its name in formulas.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: rates'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedRatesCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RatesRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_rates_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: rate
        schema:
          type: string
          maxLength: 200
          example: ancillary
        description: Text. Its name in formulas.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: rates'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/factors/:
    get:
      operationId: list_factors
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: billed_mpc_factor
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kWh.
        allowEmptyValue: true
      - in: query
        name: mpa_factor
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kWh.
        allowEmptyValue: true
      - in: query
        name: misc_factor
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kWh.
        allowEmptyValue: true
      - in: query
        name: peak_hours
        schema:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
        description: Hours of the clock.
        allowEmptyValue: true
      - in: query
        name: side
        schema:
          type: string
          enum:
          - 'on'
          - 'off'
          example: 'on'
        allowEmptyValue: true
      - in: query
        name: source
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Where it was published.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: factors'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorsRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_factors_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: factors'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FactorsBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorsRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/factors/export/:
    get:
      operationId: export_factors
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        allowEmptyValue: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: billed_mpc_factor
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kWh.
        allowEmptyValue: true
      - in: query
        name: mpa_factor
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kWh.
        allowEmptyValue: true
      - in: query
        name: misc_factor
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal, in $/kWh.
        allowEmptyValue: true
      - in: query
        name: peak_hours
        schema:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
        description: Hours of the clock.
        allowEmptyValue: true
      - in: query
        name: side
        schema:
          type: string
          enum:
          - 'on'
          - 'off'
          example: 'on'
        allowEmptyValue: true
      - in: query
        name: source
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. Where it was published.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: factors'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/factors/row/:
    get:
      operationId: get_factors_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      tags:
      - 'Table: factors'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorsRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_factors_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: factors'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FactorsBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorsRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_factors_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: factors'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedFactorsCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorsRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_factors_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: group
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text.
        required: true
      - in: query
        name: effective_date
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: factors'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/billed/:
    get:
      operationId: list_billed
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: subject
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count. For
          a line of a statement, its group.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: name
        schema:
          type: string
          maxLength: 200
          example: nypa_kwh
        description: Text. One of the rule's lines.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included.
        allowEmptyValue: true
      - in: query
        name: value
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal. In the line's own unit.
        allowEmptyValue: true
      - in: query
        name: billed_on
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: bill
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. The other system's number for it.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: billed'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BilledRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_billed_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: billed'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BilledBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BilledRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/billed/export/:
    get:
      operationId: export_billed
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: subject
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count. For
          a line of a statement, its group.
        allowEmptyValue: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        allowEmptyValue: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: name
        schema:
          type: string
          maxLength: 200
          example: nypa_kwh
        description: Text. One of the rule's lines.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. Included.
        allowEmptyValue: true
      - in: query
        name: value
        schema:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
        description: A decimal. In the line's own unit.
        allowEmptyValue: true
      - in: query
        name: billed_on
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        allowEmptyValue: true
      - in: query
        name: bill
        schema:
          type: string
          maxLength: 200
          example: A1
        description: Text. The other system's number for it.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: billed'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/billed/row/:
    get:
      operationId: get_billed_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: subject
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count. For
          a line of a statement, its group.
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: name
        schema:
          type: string
          maxLength: 200
          example: nypa_kwh
        description: Text. One of the rule's lines.
        required: true
      tags:
      - 'Table: billed'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BilledRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_billed_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: subject
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count. For
          a line of a statement, its group.
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: name
        schema:
          type: string
          maxLength: 200
          example: nypa_kwh
        description: Text. One of the rule's lines.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: billed'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BilledBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BilledRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_billed_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: subject
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count. For
          a line of a statement, its group.
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: name
        schema:
          type: string
          maxLength: 200
          example: nypa_kwh
        description: Text. One of the rule's lines.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: billed'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedBilledCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BilledRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_billed_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: subject
        schema:
          type: string
          maxLength: 200
          example: '007'
        description: Any number that the account has had. Leading zeros count. For
          a line of a statement, its group.
        required: true
      - in: query
        name: rule
        schema:
          type: string
          maxLength: 200
          example: recharge-ny
        description: Text.
        required: true
      - in: query
        name: first_day
        schema:
          type: string
          format: date
          example: '2025-03-01'
        description: A New York day.
        required: true
      - in: query
        name: name
        schema:
          type: string
          maxLength: 200
          example: nypa_kwh
        description: Text. One of the rule's lines.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: billed'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/cycles/:
    get:
      operationId: list_cycles
      description: List rows.
      summary: List rows
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          example: 100
          default: 100
        description: The most on a page.
        allowEmptyValue: true
      - in: query
        name: cursor
        schema:
          type: string
        description: The `next_cursor` of the page before.
        allowEmptyValue: true
      - in: query
        name: format
        schema:
          type: string
          enum:
          - json
          default: json
        description: For a file, use this list's `export/` route. `csv` and `xlsx`
          are taken here too, but are not listed, since a generated client reads an
          operation's answers in one way.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 200
          example: '07'
        description: Text.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. The last day of a period on this cycle.
        allowEmptyValue: true
      - in: query
        name: bill_day
        schema:
          type: string
          format: date
          example: '2025-04-02'
        description: A New York day. When its bills are due to go out.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: cycles'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CyclesRowPage'
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: List rows.
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    post:
      operationId: add_cycles_row
      description: Takes a role that may edit inputs.
      summary: Add a row
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]{1,255}$
        description: Any text of your own. A repeat with the same key gets the first
          answer again.
      tags:
      - 'Table: cycles'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CyclesBody'
        required: true
      security:
      - token: []
      responses:
        '201':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
            Idempotent-Replayed:
              schema:
                type: string
              description: '`true` if this is the kept answer to an earlier request
                with this key.'
            Location:
              schema:
                type: string
              description: Where to get the new record, if it has an address of its
                own.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CyclesRow'
          description: Add a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/cycles/export/:
    get:
      operationId: export_cycles
      description: 'List rows: all of it, as a file.'
      summary: 'List rows: all of it, as a file'
      parameters:
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - xlsx
          default: csv
        description: The kind of file. The audit trail notes each export.
        allowEmptyValue: true
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 200
          example: '07'
        description: Text.
        allowEmptyValue: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. The last day of a period on this cycle.
        allowEmptyValue: true
      - in: query
        name: bill_day
        schema:
          type: string
          format: date
          example: '2025-04-02'
        description: A New York day. When its bills are due to go out.
        allowEmptyValue: true
      - in: query
        name: as_known_at
        schema:
          type: string
          example: 2035-04-02T17:00
        description: 'Answer as at this moment: ISO 8601 with an offset, or New York
          clock time. A day alone means its end.'
        allowEmptyValue: true
      tags:
      - 'Table: cycles'
      security:
      - token: []
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: 'List rows: all of it, as a file.'
          headers:
            Content-Disposition:
              schema:
                type: string
              description: The name of the file, if the answer is one.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /api/v1/cycles/row/:
    get:
      operationId: get_cycles_row
      description: Get a row.
      summary: Get a row
      parameters:
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 200
          example: '07'
        description: Text.
        required: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. The last day of a period on this cycle.
        required: true
      tags:
      - 'Table: cycles'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CyclesRow'
          description: Get a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: replace_cycles_row
      description: Takes a role that may edit inputs.
      summary: Replace a row, clearing the cells that are left out
      parameters:
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 200
          example: '07'
        description: Text.
        required: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. The last day of a period on this cycle.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: cycles'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CyclesBody'
        required: true
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CyclesRow'
          description: Replace a row, clearing the cells that are left out.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: change_cycles_row
      description: Takes a role that may edit inputs.
      summary: Change some cells of a row
      parameters:
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 200
          example: '07'
        description: Text.
        required: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. The last day of a period on this cycle.
        required: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: cycles'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedCyclesCells'
      security:
      - token: []
      responses:
        '200':
          headers:
            ETag:
              schema:
                type: string
              description: For If-Match.
              required: true
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CyclesRow'
          description: Change some cells of a row.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '415':
          $ref: '#/components/responses/Problem415'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: withdraw_cycles_row
      description: Takes a role that may edit inputs.
      summary: Withdraw a row, keeping its history
      parameters:
      - in: query
        name: cycle
        schema:
          type: string
          maxLength: 200
          example: '07'
        description: Text.
        required: true
      - in: query
        name: last_day
        schema:
          type: string
          format: date
          example: '2025-03-31'
        description: A New York day. The last day of a period on this cycle.
        required: true
      - in: query
        name: reason
        schema:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
        description: Why, for the audit trail.
        allowEmptyValue: true
      - in: header
        name: If-Match
        schema:
          type: string
        description: The row's ETag as you read it, with its quotes, or * for whatever
          it is now.
        required: true
      tags:
      - 'Table: cycles'
      security:
      - token: []
      responses:
        '204':
          description: Withdraw a row, keeping its history.
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '428':
          $ref: '#/components/responses/Problem428'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
components:
  schemas:
    AccountsBody:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        customer:
          type: string
          maxLength: 200
          example: Made-up Mill
          description: Text.
        utility:
          type: string
          enum:
          - chge
          - coned
          - nimo
          - rge
          example: chge
        service_class:
          type: string
          maxLength: 200
          example: SC 3
          description: Text.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          - null
          example: GENESE
          nullable: true
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        volts:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in V. The delivery voltage. RG&E accounts need this
            and a zone.
        demand_minutes:
          type: integer
          enum:
          - 5
          - 10
          - 15
          - 20
          - 30
          - 60
          - null
          nullable: true
        profile:
          type: string
          maxLength: 200
          example: M-007
          nullable: true
          description: A meter's number. A meter whose role is profile.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: A New York day. Blank is from the beginning.
        formerly:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. The number that the account had before, which renumbers
            it.
        cycle:
          type: string
          maxLength: 200
          example: '07'
          nullable: true
          description: Text. Its read cycle, which the calendar need not list.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - customer
      - service_class
      - utility
      additionalProperties: false
    AccountsEdit:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        customer:
          type: string
          maxLength: 200
          example: Made-up Mill
          description: Text.
        utility:
          type: string
          enum:
          - chge
          - coned
          - nimo
          - rge
          example: chge
        service_class:
          type: string
          maxLength: 200
          example: SC 3
          description: Text.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          - null
          example: GENESE
          nullable: true
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        volts:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in V. The delivery voltage. RG&E accounts need this
            and a zone.
        demand_minutes:
          type: integer
          enum:
          - 5
          - 10
          - 15
          - 20
          - 30
          - 60
          - null
          nullable: true
        profile:
          type: string
          maxLength: 200
          example: M-007
          nullable: true
          description: A meter's number. A meter whose role is profile.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: A New York day. Blank is from the beginning.
        formerly:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. The number that the account had before, which renumbers
            it.
        cycle:
          type: string
          maxLength: 200
          example: '07'
          nullable: true
          description: Text. Its read cycle, which the calendar need not list.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      additionalProperties: false
    AccountsRow:
      type: object
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        customer:
          type: string
          maxLength: 200
          example: Made-up Mill
          description: Text.
        utility:
          type: string
          enum:
          - chge
          - coned
          - nimo
          - rge
          example: chge
        service_class:
          type: string
          maxLength: 200
          example: SC 3
          description: Text.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          - null
          example: GENESE
          nullable: true
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        volts:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in V. The delivery voltage. RG&E accounts need this
            and a zone.
        demand_minutes:
          type: integer
          enum:
          - 5
          - 10
          - 15
          - 20
          - 30
          - 60
          - null
          nullable: true
        profile:
          type: string
          maxLength: 200
          example: M-007
          nullable: true
          description: A meter's number. A meter whose role is profile.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: A New York day. Blank is from the beginning.
        cycle:
          type: string
          maxLength: 200
          example: '07'
          nullable: true
          description: Text. Its read cycle, which the calendar need not list.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - account
      - customer
      - cycle
      - demand_minutes
      - etag
      - first_day
      - profile
      - service_class
      - url
      - utility
      - version
      - volts
      - zone
    AccountsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/AccountsRow'
      required:
      - next
      - next_cursor
      - results
    ActionPreview:
      type: object
      properties:
        summary:
          type: string
          example: 'periods: 1 changed'
          description: The counts, in words.
        counts:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
          example:
            periods:
              changed: 1
          description: By table, how many rows or intervals are added, changed, unchanged
            or withdrawn.
        notices:
          type: array
          items:
            type: string
            example: a value is rounded
          description: What was assumed, rounded or left out.
        cautions:
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        stale:
          type: array
          items:
            $ref: '#/components/schemas/Affected'
        rows:
          type: array
          items:
            $ref: '#/components/schemas/ActionRow'
        fingerprint:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Send it as `previewed` to save this change and no other.
      required:
      - cautions
      - counts
      - fingerprint
      - notices
      - rows
      - stale
      - summary
    ActionRow:
      type: object
      properties:
        table:
          type: string
          example: periods
          description: The row's table.
        before:
          type: object
          additionalProperties: true
          nullable: true
          description: Its cells now, or null if it is new.
        after:
          type: object
          additionalProperties: true
          nullable: true
          description: Its cells then, or null if it is withdrawn.
      required:
      - after
      - before
      - table
    Adjustment:
      type: object
      properties:
        result:
          $ref: '#/components/schemas/Figures'
        replaces:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          nullable: true
          description: The id that was of record. Null for a period that took over
            redrawn days.
        approved_month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: The month of the approval.
        over_24_months:
          type: boolean
          description: Whether it reaches back past the limit on backbilling.
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LineChange'
        reviewer:
          type: string
          example: reviewer
          description: Who approved it.
        comment:
          type: string
          example: Corrected read
          description: Their reason.
      required:
      - approved_month
      - changes
      - comment
      - over_24_months
      - replaces
      - result
      - reviewer
    AdjustmentPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Adjustment'
      required:
      - next
      - next_cursor
      - results
    Affected:
      type: object
      properties:
        subject:
          type: string
          example: '007'
          description: The account's current number, or a statement's name.
        rule:
          type: string
          example: recharge-ny
          description: The rule's id.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: The period's first day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: Its last day, inclusive.
        result:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          nullable: true
          description: The stored version that would go stale.
        approved:
          type: boolean
          description: Whether a version is of record, so that this would be a rebill.
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LineChange'
      required:
      - approved
      - changes
      - first_day
      - last_day
      - result
      - rule
      - subject
    AllSeries:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Series'
      required:
      - results
    AllocationsBody:
      properties:
        allocation:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        program:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
          example: recharge-ny
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Niagara power only: the transmission
            loss, as 2.1% or 0.021.'
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - allocation
      - first_day
      - kw
      - program
      additionalProperties: false
    AllocationsEdit:
      properties:
        allocation:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        program:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
          example: recharge-ny
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Niagara power only: the transmission
            loss, as 2.1% or 0.021.'
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - allocation
      - first_day
      additionalProperties: false
    AllocationsRow:
      type: object
      properties:
        allocation:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        program:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
          example: recharge-ny
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Niagara power only: the transmission
            loss, as 2.1% or 0.021.'
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - account
      - allocation
      - etag
      - first_day
      - kw
      - last_day
      - loss
      - program
      - url
      - version
    AllocationsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/AllocationsRow'
      required:
      - next
      - next_cursor
      - results
    AllocationsTotal:
      type: object
      properties:
        program:
          type: string
          example: recharge-ny
          description: What is summed.
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100.000'
          description: A sum.
        allocations:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100.000'
          description: A sum.
      required:
      - allocations
      - kw
      - program
    Attaching:
      properties:
        file:
          type: string
          format: binary
          description: A letter, a contract or other support for the change.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - file
      additionalProperties: false
    Attachment:
      type: object
      properties:
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The attachment's number.
        name:
          type: string
          example: letter.pdf
          description: The file's name.
        sha256:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Finds the file under /files/.
        event:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          description: Its event in the audit trail.
      required:
      - event
      - id
      - name
      - sha256
    AttachmentPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Attachment'
      required:
      - next
      - next_cursor
      - results
    BillCheck:
      type: object
      properties:
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The check's number.
        name:
          type: string
          example: issued.csv
          description: The file's name.
        sha256:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Finds that file under /files/.
        made_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it was made.
        made_by:
          type: string
          example: viewer
          description: By whom.
        tolerance:
          type: string
          example: '0.01'
          description: The difference that was allowed.
        of_record:
          type: boolean
          description: Whether it compared with approved figures.
        matching:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 6
          format: int64
          description: Figures that match.
        different:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: Figures that differ.
        not_checkable:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: Figures that could not be checked.
        notices:
          type: array
          items:
            type: string
            example: a row is left out
          description: What was assumed in reading the file.
      required:
      - different
      - id
      - made_at
      - made_by
      - matching
      - name
      - not_checkable
      - notices
      - of_record
      - sha256
      - tolerance
    BillCheckPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/BillCheck'
      required:
      - next
      - next_cursor
      - results
    BillFile:
      type: object
      properties:
        batch:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: From 1, with no gaps.
        issued_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it was issued.
        issued_by:
          type: string
          example: analyst
          description: By whom.
        last_cursor:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The feed's cursor at its end.
        sha256:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Of the file.
        results:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: How many results it bills.
        reversals:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: How many it reverses.
        rows:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 9
          format: int64
          description: The rows of both.
        totals:
          type: array
          items:
            $ref: '#/components/schemas/ControlTotal'
      required:
      - batch
      - issued_at
      - issued_by
      - last_cursor
      - results
      - reversals
      - rows
      - sha256
      - totals
    BillFilePage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/BillFile'
        unsent:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: How many approvals the next batch would hold.
        held:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: How many it would hold back, since their figures are in doubt.
      required:
      - held
      - next
      - next_cursor
      - results
      - unsent
    BilledBody:
      properties:
        subject:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count. For
            a line of a statement, its group.
        rule:
          type: string
          maxLength: 200
          example: recharge-ny
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        name:
          type: string
          maxLength: 200
          example: nypa_kwh
          description: Text. One of the rule's lines.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. Included.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal. In the line's own unit.
        billed_on:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        bill:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. The other system's number for it.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - billed_on
      - first_day
      - last_day
      - name
      - rule
      - subject
      - value
      additionalProperties: false
    BilledEdit:
      properties:
        subject:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count. For
            a line of a statement, its group.
        rule:
          type: string
          maxLength: 200
          example: recharge-ny
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        name:
          type: string
          maxLength: 200
          example: nypa_kwh
          description: Text. One of the rule's lines.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. Included.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal. In the line's own unit.
        billed_on:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        bill:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. The other system's number for it.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - first_day
      - name
      - rule
      - subject
      additionalProperties: false
    BilledRow:
      type: object
      properties:
        subject:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count. For
            a line of a statement, its group.
        rule:
          type: string
          maxLength: 200
          example: recharge-ny
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        name:
          type: string
          maxLength: 200
          example: nypa_kwh
          description: Text. One of the rule's lines.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. Included.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal. In the line's own unit.
        billed_on:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        bill:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. The other system's number for it.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - bill
      - billed_on
      - etag
      - first_day
      - last_day
      - name
      - rule
      - subject
      - url
      - value
      - version
    BilledRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/BilledRow'
      required:
      - next
      - next_cursor
      - results
    BillingFigures:
      properties:
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh. A final billing figure. Blank uses the readings.
        max_kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kW. A final billing figure. Blank uses the readings.
        on_peak_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    Caller:
      type: object
      properties:
        token:
          $ref: '#/components/schemas/Token'
        role:
          type: string
          enum:
          - viewer
          - analyst
          - reviewer
          - admin
          description: The user's role.
        may:
          type: array
          items:
            type: string
            enum:
            - read
            - edit inputs
            - run calculations
            - review results
            - issue bill files
            - manage users and settings
            - hold accounts
            - own and annotate items
          description: What this token may do.
      required:
      - may
      - role
      - token
    CapacityPricesBody:
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        auction_price:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kW-month.
        spot_price:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kW-month.
        reserve:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 1.09.'
        additional:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 0.07.'
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - additional
      - auction_price
      - month
      - reserve
      - spot_price
      - zone
      additionalProperties: false
    CapacityPricesEdit:
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        auction_price:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kW-month.
        spot_price:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kW-month.
        reserve:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 1.09.'
        additional:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 0.07.'
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - month
      - zone
      additionalProperties: false
    CapacityPricesRow:
      type: object
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        auction_price:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kW-month.
        spot_price:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kW-month.
        reserve:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 1.09.'
        additional:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 0.07.'
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - additional
      - auction_price
      - etag
      - month
      - reserve
      - spot_price
      - url
      - version
      - zone
    CapacityPricesRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/CapacityPricesRow'
      required:
      - next
      - next_cursor
      - results
    Causes:
      type: object
      properties:
        earlier:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          nullable: true
          description: The id that it is compared with.
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LineChange'
        inputs:
          type: array
          items:
            $ref: '#/components/schemas/InputVersion'
        results:
          type: array
          items:
            type: integer
            minimum: 0
            maximum: 9007199254740991
            example: 1
            format: int64
          description: The ids of changed results that it read.
        notes:
          type: array
          items:
            type: string
            example: The rule's code went from version 1 to 2.
          description: Other causes.
        through:
          type: array
          items:
            $ref: '#/components/schemas/UpstreamCause'
          description: Why the results that it builds on changed.
        rejections:
          type: array
          items:
            $ref: '#/components/schemas/Rejection'
          description: Of earlier versions, since the last approval.
      required:
      - changes
      - earlier
      - inputs
      - notes
      - rejections
      - results
      - through
    Caution:
      type: object
      properties:
        kind:
          type: string
          enum:
          - replaces-edit
          - estimate-replaces-actual
          - replaces-price
          - future-reading
          - keeps-edit
          description: What is displaced, kept or taken on trust.
        name:
          type: string
          example: M-007
          description: The meter or zone.
        count:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: How many intervals, in one month.
        text:
          type: string
          example: 'meter M-007: replaces 1 edited reading'
          description: Which, in words.
        file:
          type: string
          example: march.csv
          description: The file that does it, if any.
      required:
      - count
      - file
      - kind
      - name
      - text
    Change:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        revisions:
          type: array
          items:
            $ref: '#/components/schemas/RevisionsEdit'
          maxItems: 100000
        accounts:
          type: array
          items:
            $ref: '#/components/schemas/AccountsEdit'
          maxItems: 100000
        meters:
          type: array
          items:
            $ref: '#/components/schemas/MetersEdit'
          maxItems: 100000
        enrollments:
          type: array
          items:
            $ref: '#/components/schemas/EnrollmentsEdit'
          maxItems: 100000
        periods:
          type: array
          items:
            $ref: '#/components/schemas/PeriodsEdit'
          maxItems: 100000
        allocations:
          type: array
          items:
            $ref: '#/components/schemas/AllocationsEdit'
          maxItems: 100000
        offsets:
          type: array
          items:
            $ref: '#/components/schemas/OffsetsEdit'
          maxItems: 100000
        typical_days:
          type: array
          items:
            $ref: '#/components/schemas/TypicalDaysEdit'
          maxItems: 100000
        capacity_prices:
          type: array
          items:
            $ref: '#/components/schemas/CapacityPricesEdit'
          maxItems: 100000
        peaks:
          type: array
          items:
            $ref: '#/components/schemas/PeaksEdit'
          maxItems: 100000
        tags:
          type: array
          items:
            $ref: '#/components/schemas/TagsEdit'
          maxItems: 100000
        statements:
          type: array
          items:
            $ref: '#/components/schemas/StatementsEdit'
          maxItems: 100000
        groups:
          type: array
          items:
            $ref: '#/components/schemas/GroupsEdit'
          maxItems: 100000
        clean_energy:
          type: array
          items:
            $ref: '#/components/schemas/CleanEnergyEdit'
          maxItems: 100000
        holidays:
          type: array
          items:
            $ref: '#/components/schemas/HolidaysEdit'
          maxItems: 100000
        policies:
          type: array
          items:
            $ref: '#/components/schemas/PoliciesEdit'
          maxItems: 100000
        formulas:
          type: array
          items:
            $ref: '#/components/schemas/FormulasEdit'
          maxItems: 100000
        rates:
          type: array
          items:
            $ref: '#/components/schemas/RatesEdit'
          maxItems: 100000
        factors:
          type: array
          items:
            $ref: '#/components/schemas/FactorsEdit'
          maxItems: 100000
        billed:
          type: array
          items:
            $ref: '#/components/schemas/BilledEdit'
          maxItems: 100000
        cycles:
          type: array
          items:
            $ref: '#/components/schemas/CyclesEdit'
          maxItems: 100000
        readings:
          type: array
          items:
            anyOf:
            - $ref: '#/components/schemas/SentReading'
            - $ref: '#/components/schemas/SentReadingWithdrawal'
          maxItems: 100000
        prices:
          type: array
          items:
            anyOf:
            - $ref: '#/components/schemas/SentPrice'
            - $ref: '#/components/schemas/SentPriceWithdrawal'
          maxItems: 100000
        over_edits:
          type: boolean
          default: false
          description: Bring back the very values that people edited away.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    ChangeAllocation:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        allocation:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day. From this day.
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Niagara power only: the transmission
            loss, as 2.1% or 0.021.'
      type: object
      description: Change an allocation's kW or loss from a day.
      required:
      - allocation
      - day
      additionalProperties: false
    ChangeDetails:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        customer:
          type: string
          maxLength: 200
          example: Made-up Mill
          description: Text.
        utility:
          type: string
          enum:
          - chge
          - coned
          - nimo
          - rge
          example: chge
        service_class:
          type: string
          maxLength: 200
          example: SC 3
          description: Text.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          - null
          example: GENESE
          nullable: true
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        volts:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in V. The delivery voltage. RG&E accounts need this
            and a zone.
        demand_minutes:
          type: integer
          enum:
          - 5
          - 10
          - 15
          - 20
          - 30
          - 60
          - null
          nullable: true
        profile:
          type: string
          maxLength: 200
          example: M-007
          nullable: true
          description: A meter's number. A meter whose role is profile.
        cycle:
          type: string
          maxLength: 200
          example: '07'
          nullable: true
          description: Text. Its read cycle, which the calendar need not list.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day. From this day.
      type: object
      description: |-
        Change an account's details from a day.

        Those that are left out stay. Each change holds until a later row has a value of its own.
      required:
      - account
      - first_day
      additionalProperties: false
    ChangedValue:
      type: object
      properties:
        event:
          type: string
          example: '12'
          description: The event that changed it.
        time:
          type: string
          example: '2025-04-02T09:30:00-04:00'
          description: When.
        record:
          type: string
          example: readings M-007, delivered, 2025-03
          description: The row, user or token.
        item:
          type: string
          example: 2025-03-03 14:00 EST
          description: A column, or the start of an interval.
        before:
          type: string
          example: '5'
          description: Blank where there was none.
        after:
          type: string
          example: '7'
          description: Blank where there is none.
        actor:
          type: string
          example: analyst
          description: Who changed it.
        reason:
          type: string
          example: Corrected by the meter shop
          description: Why.
        file:
          type: string
          example: march.csv
          description: The file that it came from, if any.
      required:
      - actor
      - after
      - before
      - event
      - file
      - item
      - reason
      - record
      - time
    ChangedValuePage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/ChangedValue'
      required:
      - next
      - next_cursor
      - results
    CheckedFigure:
      type: object
      properties:
        line:
          type: string
          example: '2'
          description: Its line in the file.
        subject:
          type: string
          example: '007'
          description: The account or group, as the file has it.
        rule:
          type: string
          example: recharge-ny
          description: As the file has it.
        first_day:
          type: string
          example: '2025-03-01'
          description: As the file has it.
        last_day:
          type: string
          example: '2025-03-31'
          description: As the file has it.
        name:
          type: string
          example: nypa_kwh
          description: As the file has it.
        issued:
          type: string
          example: '18010.000'
          description: The file's figure.
        ours:
          type: string
          example: '18000.000'
          description: Our figure, if there is one.
        difference:
          type: string
          example: '10.000'
          description: Issued less ours.
        unit:
          type: string
          example: kWh
          description: The line's unit.
        verdict:
          type: string
          example: different
          description: matching, different, not checkable, not billed
        reason:
          type: string
          example: ''
        message:
          type: string
          example: ''
        version:
          type: string
          example: ''
        state:
          type: string
          example: ''
        id:
          type: string
          example: '1'
          description: The id of our result, if there is one.
      required:
      - difference
      - first_day
      - id
      - issued
      - last_day
      - line
      - message
      - name
      - ours
      - reason
      - rule
      - state
      - subject
      - unit
      - verdict
      - version
    CheckedFigurePage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/CheckedFigure'
      required:
      - next
      - next_cursor
      - results
    CleanEnergyBody:
      properties:
        year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        rec_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        zec_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        acp_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        bad_debt_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        prior_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        recovered_actual:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        recovered_forecast:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        billed_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - acp_cost
      - bad_debt_rate
      - billed_kwh
      - prior_cost
      - rec_cost
      - recovered_actual
      - recovered_forecast
      - year
      - zec_cost
      additionalProperties: false
    CleanEnergyEdit:
      properties:
        year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        rec_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        zec_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        acp_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        bad_debt_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        prior_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        recovered_actual:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        recovered_forecast:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        billed_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - year
      additionalProperties: false
    CleanEnergyRow:
      type: object
      properties:
        year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        rec_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        zec_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        acp_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        bad_debt_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        prior_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        recovered_actual:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        recovered_forecast:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        billed_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - acp_cost
      - bad_debt_rate
      - billed_kwh
      - etag
      - prior_cost
      - rec_cost
      - recovered_actual
      - recovered_forecast
      - url
      - version
      - year
      - zec_cost
    CleanEnergyRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/CleanEnergyRow'
      required:
      - next
      - next_cursor
      - results
    ControlTotal:
      type: object
      properties:
        rule:
          type: string
          example: recharge-ny
          description: The rule's id.
        name:
          type: string
          example: nypa_kwh
          description: The line.
        unit:
          type: string
          example: kWh
          description: Its unit.
        rows:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: How many rows of the file have it.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '18000.000'
          description: Their sum, with reversals negative.
      required:
      - name
      - rows
      - rule
      - unit
      - value
    Correction:
      type: object
      properties:
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 7
          format: int64
          description: The number of its first event.
        events:
          type: array
          items:
            $ref: '#/components/schemas/CorrectionCause'
        results:
          type: array
          items:
            type: integer
            minimum: 0
            maximum: 9007199254740991
            example: 2
            format: int64
          description: Its rebills' ids.
        totals:
          type: array
          items:
            $ref: '#/components/schemas/CorrectionTotal'
      required:
      - events
      - id
      - results
      - totals
    CorrectionCause:
      type: object
      properties:
        event:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          description: Its event in the audit trail.
        at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it happened.
        actor:
          type: string
          example: analyst
          description: By whom.
        reason:
          type: string
          example: Corrected by the meter shop
          description: Why.
        summary:
          type: string
          example: 'periods: 1 changed'
          description: What it changed.
      required:
      - actor
      - at
      - event
      - reason
      - summary
    CorrectionList:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Correction'
        seen:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 9
          format: int64
          description: The last event. Send it as `seen` with a review.
      required:
      - results
      - seen
    CorrectionTotal:
      type: object
      properties:
        rule:
          type: string
          example: recharge-ny
          description: The rule's id.
        name:
          type: string
          example: balance_kwh
          description: The line.
        unit:
          type: string
          example: kWh
          description: 'Its unit: $ or kWh.'
        before:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '54000.000'
          description: The sum of the figures of record.
        after:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '60000.000'
          description: The sum of the rebills.
        change:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '6000.000'
          description: After less before.
        is_customers:
          type: boolean
          description: Whether a rise in this line is against the customer.
      required:
      - after
      - before
      - change
      - is_customers
      - name
      - rule
      - unit
    CoveredDay:
      type: object
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        state:
          type: string
          enum:
          - complete
          - estimated
          - partial
          - missing
          - not-due
          description: How complete it is.
        hours:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 24
          format: int64
          description: 23, 24 or 25.
        readings:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 96
          format: int64
          description: How many it has.
        kwh:
          type: string
          example: '2400'
          description: Their energy, in kWh. Blank where there are none.
        actual_minutes:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1440
          format: int64
          description: Minutes with actual readings.
        estimated_minutes:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: Minutes with estimates.
        edited_minutes:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: Minutes with edits.
        missing_minutes:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: Minutes in service with no reading.
      required:
      - actual_minutes
      - day
      - edited_minutes
      - estimated_minutes
      - hours
      - kwh
      - meter
      - missing_minutes
      - readings
      - state
    CoveredDayPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/CoveredDay'
      required:
      - next
      - next_cursor
      - results
    CyclesBody:
      properties:
        cycle:
          type: string
          maxLength: 200
          example: '07'
          description: Text.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. The last day of a period on this cycle.
        bill_day:
          type: string
          format: date
          example: '2025-04-02'
          nullable: true
          description: A New York day. When its bills are due to go out.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - cycle
      - last_day
      additionalProperties: false
    CyclesEdit:
      properties:
        cycle:
          type: string
          maxLength: 200
          example: '07'
          description: Text.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. The last day of a period on this cycle.
        bill_day:
          type: string
          format: date
          example: '2025-04-02'
          nullable: true
          description: A New York day. When its bills are due to go out.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - cycle
      - last_day
      additionalProperties: false
    CyclesRow:
      type: object
      properties:
        cycle:
          type: string
          maxLength: 200
          example: '07'
          description: Text.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. The last day of a period on this cycle.
        bill_day:
          type: string
          format: date
          example: '2025-04-02'
          nullable: true
          description: A New York day. When its bills are due to go out.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - bill_day
      - cycle
      - etag
      - last_day
      - url
      - version
    CyclesRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/CyclesRow'
      required:
      - next
      - next_cursor
      - results
    DayReport:
      type: object
      properties:
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 9
          format: int64
          description: The number of the event with which it started.
        day:
          type: string
          format: date
          example: '2025-03-01'
          description: The New York day on which it started.
        phase:
          type: string
          enum:
          - running
          - stopped
          - finished
          description: '`stopped`: it has not finished in two hours.'
        outcome:
          type: string
          example: done
          nullable: true
          description: That of its worst step. Null until it ends.
        requested_by:
          type: string
          example: system
          description: Who started it.
        started_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When.
        finished_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          nullable: true
          description: Null until it ends.
        steps:
          type: array
          items:
            $ref: '#/components/schemas/DayStep'
      required:
      - day
      - finished_at
      - id
      - outcome
      - phase
      - requested_by
      - started_at
      - steps
    DayReportPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/DayReport'
      required:
      - next
      - next_cursor
      - results
    DayStep:
      type: object
      properties:
        name:
          type: string
          enum:
          - periods
          - estimates
          - run
          - approvals
          description: The step.
        outcome:
          type: string
          enum:
          - skipped
          - done
          - partly done
          - failed
          description: '`partly done`: it put a refused file or a failed calculation
            on the list.'
        text:
          type: string
          example: 12 added.
          description: What it did, or why it failed.
      required:
      - name
      - outcome
      - text
    Decisions:
      properties:
        decision:
          type: string
          enum:
          - approved
          - rejected
          - waived
          - revoked
          description: '`waived` lets the version of record stand. `revoked` takes
            back an approval that has not gone out, with those tied to it.'
        comment:
          type: string
          maxLength: 2000
          example: Checked
          default: ''
          description: Needed for all but a plain approval.
        beyond_limit:
          type: boolean
          default: false
          description: Approve rebills past a back-billing limit. That also takes
            a comment.
        seen:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 9
          format: int64
          description: As `outstanding/` or `corrections/` gave it before you looked
            at the results. One that another reviewer has decided since is then refused.
        results:
          type: array
          items:
            type: integer
            minimum: 1
            maximum: 9007199254740991
            example: 1
            format: int64
          description: Their ids.
          maxItems: 100000
          minItems: 1
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - decision
      - results
      additionalProperties: false
    Edited:
      type: object
      properties:
        event:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          nullable: true
          description: Its event, or null if nothing changed.
      required:
      - event
    EditedReading:
      properties:
        start:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
          description: ISO 8601 with an offset, or New York clock time.
        minutes:
          type: integer
          minimum: 1
          maximum: 46080
          example: 15
          description: The interval's length.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '41.25'
          description: The energy, in kWh. It is rounded to 6 places.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - kwh
      - minutes
      - start
      additionalProperties: false
    Enroll:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        rule:
          type: string
          maxLength: 200
          example: recharge-ny
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        basis:
          type: string
          enum:
          - total
          - hourly
          - null
          example: total
          nullable: true
          description: Recharge New York only. Hourly splits each hour, and needs
            readings. Blank is total.
        groups:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: 'Text. Market Price Charge only: the statement''s group. Join
            two with +.'
        supplier:
          type: string
          enum:
          - company
          - retail
          - null
          example: company
          nullable: true
          description: Market Price Charge only. Blank is the company.
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
      type: object
      description: Enroll an account in a rule.
      required:
      - account
      - first_day
      - rule
      additionalProperties: false
    EnrollmentsBody:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        rule:
          type: string
          maxLength: 200
          example: recharge-ny
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        basis:
          type: string
          enum:
          - total
          - hourly
          - null
          example: total
          nullable: true
          description: Recharge New York only. Hourly splits each hour, and needs
            readings. Blank is total.
        groups:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: 'Text. Market Price Charge only: the statement''s group. Join
            two with +.'
        supplier:
          type: string
          enum:
          - company
          - retail
          - null
          example: company
          nullable: true
          description: Market Price Charge only. Blank is the company.
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - first_day
      - rule
      additionalProperties: false
    EnrollmentsEdit:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        rule:
          type: string
          maxLength: 200
          example: recharge-ny
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        basis:
          type: string
          enum:
          - total
          - hourly
          - null
          example: total
          nullable: true
          description: Recharge New York only. Hourly splits each hour, and needs
            readings. Blank is total.
        groups:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: 'Text. Market Price Charge only: the statement''s group. Join
            two with +.'
        supplier:
          type: string
          enum:
          - company
          - retail
          - null
          example: company
          nullable: true
          description: Market Price Charge only. Blank is the company.
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - first_day
      - rule
      additionalProperties: false
    EnrollmentsRow:
      type: object
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        rule:
          type: string
          maxLength: 200
          example: recharge-ny
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        basis:
          type: string
          enum:
          - total
          - hourly
          - null
          example: total
          nullable: true
          description: Recharge New York only. Hourly splits each hour, and needs
            readings. Blank is total.
        groups:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: 'Text. Market Price Charge only: the statement''s group. Join
            two with +.'
        supplier:
          type: string
          enum:
          - company
          - retail
          - null
          example: company
          nullable: true
          description: Market Price Charge only. Blank is the company.
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - account
      - basis
      - etag
      - first_day
      - groups
      - last_day
      - peak_hours
      - rule
      - supplier
      - url
      - version
    EnrollmentsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/EnrollmentsRow'
      required:
      - next
      - next_cursor
      - results
    Estimate:
      type: object
      properties:
        meter:
          type: string
          example: M-007
          description: The meter. Blank in a flag on an account's total.
        start:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: Where it starts.
        end:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: Where it ends.
        method:
          type: string
          enum:
          - interpolation
          - like-days
          - none
          description: '`none` where nothing could be estimated.'
        readings:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 4
          format: int64
          description: How many intervals it fills.
        kwh:
          type: string
          example: '165'
          description: Their energy, in kWh. Blank where there are none.
        basis:
          type: string
          example: mean of 2025-02-24
          description: What it was made from, or why it was not.
      required:
      - basis
      - end
      - kwh
      - meter
      - method
      - readings
      - start
    EstimateRequest:
      properties:
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: From this day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: 'To the end of this day: at most 731 days.'
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          minLength: 1
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - first_day
      - last_day
      - meter
      - reason
      additionalProperties: false
    Estimates:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Estimate'
        event:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          nullable: true
          description: Its event, or null if nothing was stored.
      required:
      - event
      - results
    Event:
      type: object
      properties:
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          description: From 1, with no gaps.
        at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it happened.
        action:
          type: string
          example: periods.changed
          description: What was done.
        actor:
          type: string
          example: analyst
          description: By whom.
        door:
          type: string
          example: api
          description: page, admin, api, command, worker, schedule or daily.
        summary:
          type: string
          example: 'periods: 1 changed'
          description: In words.
        reason:
          type: string
          example: Corrected by the meter shop
          description: Why.
        detail:
          type: object
          additionalProperties: true
          description: More, which depends on the action.
        previous:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: The hash of the event before.
        hash:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Covers this event, what it wrote, and all before it.
        taken_back_by:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 14
          format: int64
          nullable: true
          description: The event that took it back, whose `detail.undoes` names this
            one; or null.
      required:
      - action
      - actor
      - at
      - detail
      - door
      - hash
      - id
      - previous
      - reason
      - summary
      - taken_back_by
    EventPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Event'
      required:
      - next
      - next_cursor
      - results
    ExchangeMeter:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number. The old meter.
        new_meter:
          type: string
          maxLength: 200
          example: M-008
          description: The new meter's number.
        moment:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
          description: A day, or ISO 8601 with an offset, or New York clock time.
            A day alone means its start.
        adjustment:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Multiplies each reading, for voltage
            or transformer losses. Blank is 1.'
        installed_by:
          type: string
          enum:
          - company
          - nypa
          - null
          example: company
          nullable: true
      type: object
      description: |-
        Exchange a meter.

        The old meter's service ends as the new one's starts, in the same role. The new one has the
        old one's adjustment and installer unless they are sent.
      required:
      - meter
      - moment
      - new_meter
      additionalProperties: false
    FactorsBody:
      properties:
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        billed_mpc_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kWh.
        mpa_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $/kWh.
        misc_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kWh.
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        side:
          type: string
          enum:
          - 'on'
          - 'off'
          - null
          example: 'on'
          nullable: true
        source:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Where it was published.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - billed_mpc_factor
      - effective_date
      - group
      - misc_factor
      additionalProperties: false
    FactorsEdit:
      properties:
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        billed_mpc_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kWh.
        mpa_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $/kWh.
        misc_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kWh.
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        side:
          type: string
          enum:
          - 'on'
          - 'off'
          - null
          example: 'on'
          nullable: true
        source:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Where it was published.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - effective_date
      - group
      additionalProperties: false
    FactorsRow:
      type: object
      properties:
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        billed_mpc_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kWh.
        mpa_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $/kWh.
        misc_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kWh.
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        side:
          type: string
          enum:
          - 'on'
          - 'off'
          - null
          example: 'on'
          nullable: true
        source:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Where it was published.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - billed_mpc_factor
      - effective_date
      - etag
      - group
      - misc_factor
      - mpa_factor
      - peak_hours
      - side
      - source
      - url
      - version
    FactorsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/FactorsRow'
      required:
      - next
      - next_cursor
      - results
    Fault:
      type: object
      properties:
        detail:
          type: string
          example: kw is -5, and may not be below 0
          description: What is wrong.
        field:
          type: string
          example: kw
          description: The parameter, header or field at fault, if one is.
        file:
          type: string
          example: ''
          description: The uploaded file at fault, if one is.
        line:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: Its line, or a row's place in the body from 1. Otherwise 0.
      required:
      - detail
      - field
      - file
      - line
    FeedEntry:
      type: object
      properties:
        cursor:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: Rises with each entry, not always by one.
        kind:
          type: string
          enum:
          - bill
          - rebill
          - reversal
          - kept
          description: '`bill`: bill the result. `rebill`: cancel `billed_as` and
            bill the result, or post `changes`. `reversal`: cancel `billed_as`. `kept`:
            bill nothing; the figures of record are the same, under a new id.'
        result:
          $ref: '#/components/schemas/Figures'
        replaces:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          nullable: true
          description: The id that was of record until now.
        billed_as:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          nullable: true
          description: The id under which the replaced figures were billed. It differs
            from `replaces` only after a `kept`, and is null where another system
            billed them.
        bill:
          type: string
          example: B-1
          nullable: true
          description: That system's number for the replaced figures.
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LineChange'
        at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it became of record.
        reviewer:
          type: string
          example: reviewer
          description: Who approved it, or revoked the approval.
        comment:
          type: string
          example: Checked against the meter shop's report
          description: Their reason.
        reviewed_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When they decided. Earlier than `at` where an approval was
            kept.
        reviewed_version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The version that they decided on.
        revoked:
          type: boolean
          description: Whether it takes back an approval. A `reversal` then has no
            lines.
        doubt:
          type: string
          enum:
          - stale
          - blocked
          - failed
          - pending
          - rejected
          - tied
          - null
          nullable: true
          description: 'Why the period should not be billed now, if so: an input has
            changed (`stale`), its new version is `blocked`, `failed`, `pending` or
            `rejected`, or it is `tied` to such a period. Unlike the rest of an entry,
            this changes with time.'
        beyond_limit:
          type: boolean
          description: Whether it was approved past a back-billing limit.
        limit_passed:
          type: string
          example: backbill_months 24
          description: That limit's policy and months.
        estimated_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '0.000'
          description: How much of the result's energy is estimated.
        estimates:
          type: object
          additionalProperties: true
          description: 'As in a result: the `peaks` and `meters` that estimates touch.'
      required:
      - at
      - beyond_limit
      - bill
      - billed_as
      - changes
      - comment
      - cursor
      - doubt
      - estimated_kwh
      - estimates
      - kind
      - limit_passed
      - replaces
      - result
      - reviewed_at
      - reviewed_version
      - reviewer
      - revoked
    FeedPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/FeedEntry'
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        cursor:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: Keep it along with what you billed, and send it as `after`.
      required:
      - cursor
      - next
      - results
    Figures:
      type: object
      properties:
        subject:
          type: string
          example: '007'
          description: The account's current number, or a statement's name.
        rule:
          type: string
          example: recharge-ny
          description: The rule's id.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: The period's first day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: Its last day, inclusive.
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: One version of one result. Its figures never change.
        ref:
          type: string
          example: '007'
          description: The subject's first number, which a renumbering leaves as it
            is.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: From 1, within ref, rule and first day.
        status:
          type: string
          enum:
          - computed
          - blocked
          - failed
          - void
          description: What the calculation gave. Only `computed` has lines.
        leaf:
          type: string
          example: chge-163.5.31
          description: The tariff leaf.
        revision:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2
          format: int64
          nullable: true
          description: The leaf's revision.
        effective_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: When a statement takes effect.
        lines:
          type: array
          items:
            $ref: '#/components/schemas/Line'
      required:
      - effective_day
      - first_day
      - id
      - last_day
      - leaf
      - lines
      - ref
      - revision
      - rule
      - status
      - subject
      - version
    Flag:
      type: object
      properties:
        meter:
          type: string
          example: M-007
          description: The meter. Blank in a flag on an account's total.
        start:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: Where it starts.
        end:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: Where it ends.
        account:
          type: string
          example: '007'
          description: Blank for a class profile.
        flag:
          type: string
          enum:
          - gap
          - spike
          - zeros
          - negative
          - total
          description: What was seen.
        message:
          type: string
          example: No readings for 2 hours.
          description: The flag in words.
      required:
      - account
      - end
      - flag
      - message
      - meter
      - start
    FlagPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Flag'
      required:
      - next
      - next_cursor
      - results
    FormulasBody:
      properties:
        leaf:
          type: string
          maxLength: 200
          example: rge-204.6
          description: Text.
        revision:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        rule:
          type: string
          maxLength: 200
          example: hourly-supply
          description: Text. One of the leaf's rules.
        line:
          type: string
          maxLength: 200
          example: ancillary_charge
          description: Text. The name of the line that it adds.
        formula:
          type: string
          maxLength: 1000
          example: metered_kwh * prorated(ancillary)
          nullable: true
          description: Text. Over the rule's lines, its parameters and rates. Blank
            ends the line.
        unit:
          type: string
          enum:
          - $
          - $/kWh
          - kW
          - kWh
          - ratio
          - null
          example: $
          nullable: true
        paragraph:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Of the leaf, for the explanation to cite.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - leaf
      - line
      - revision
      - rule
      additionalProperties: false
    FormulasEdit:
      properties:
        leaf:
          type: string
          maxLength: 200
          example: rge-204.6
          description: Text.
        revision:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        rule:
          type: string
          maxLength: 200
          example: hourly-supply
          description: Text. One of the leaf's rules.
        line:
          type: string
          maxLength: 200
          example: ancillary_charge
          description: Text. The name of the line that it adds.
        formula:
          type: string
          maxLength: 1000
          example: metered_kwh * prorated(ancillary)
          nullable: true
          description: Text. Over the rule's lines, its parameters and rates. Blank
            ends the line.
        unit:
          type: string
          enum:
          - $
          - $/kWh
          - kW
          - kWh
          - ratio
          - null
          example: $
          nullable: true
        paragraph:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Of the leaf, for the explanation to cite.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - leaf
      - line
      - revision
      - rule
      additionalProperties: false
    FormulasRow:
      type: object
      properties:
        leaf:
          type: string
          maxLength: 200
          example: rge-204.6
          description: Text.
        revision:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        rule:
          type: string
          maxLength: 200
          example: hourly-supply
          description: Text. One of the leaf's rules.
        line:
          type: string
          maxLength: 200
          example: ancillary_charge
          description: Text. The name of the line that it adds.
        formula:
          type: string
          maxLength: 1000
          example: metered_kwh * prorated(ancillary)
          nullable: true
          description: Text. Over the rule's lines, its parameters and rates. Blank
            ends the line.
        unit:
          type: string
          enum:
          - $
          - $/kWh
          - kW
          - kWh
          - ratio
          - null
          example: $
          nullable: true
        paragraph:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Of the leaf, for the explanation to cite.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - etag
      - formula
      - leaf
      - line
      - paragraph
      - revision
      - rule
      - unit
      - url
      - version
    FormulasRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/FormulasRow'
      required:
      - next
      - next_cursor
      - results
    GeneratePeriods:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day. Of the first period.
        count:
          type: integer
          minimum: 1
          maximum: 120
          example: 12
          default: 12
          description: How many.
      type: object
      description: Generate monthly billing periods.
      required:
      - account
      - first_day
      additionalProperties: false
    GrantAllocation:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        allocation:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        program:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
          example: recharge-ny
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Niagara power only: the transmission
            loss, as 2.1% or 0.021.'
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        enroll:
          type: boolean
          default: false
          description: Enrolls the account on any of these days that it is not.
      type: object
      description: Grant an allocation.
      required:
      - account
      - allocation
      - first_day
      - kw
      - program
      additionalProperties: false
    GroupMember:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        percent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '22.5'
          nullable: true
          description: Out of 100. Of the generator's output. Multi-party groups only.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      additionalProperties: false
    GroupsBody:
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        profile:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number. A meter whose role is profile.
        full_service_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        billed_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        adjustment_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1.02'
          description: 'A fraction: 0.021, or 2.1%.'
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        side:
          type: string
          enum:
          - 'on'
          - 'off'
          - null
          example: 'on'
          nullable: true
        actual_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $.
        actual_recovery:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - adjustment_factor
      - billed_kwh
      - full_service_kwh
      - group
      - month
      - profile
      additionalProperties: false
    GroupsEdit:
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        profile:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number. A meter whose role is profile.
        full_service_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        billed_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        adjustment_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1.02'
          description: 'A fraction: 0.021, or 2.1%.'
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        side:
          type: string
          enum:
          - 'on'
          - 'off'
          - null
          example: 'on'
          nullable: true
        actual_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $.
        actual_recovery:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - group
      - month
      additionalProperties: false
    GroupsRow:
      type: object
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        profile:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number. A meter whose role is profile.
        full_service_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        billed_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        adjustment_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1.02'
          description: 'A fraction: 0.021, or 2.1%.'
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        side:
          type: string
          enum:
          - 'on'
          - 'off'
          - null
          example: 'on'
          nullable: true
        actual_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $.
        actual_recovery:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - actual_cost
      - actual_recovery
      - adjustment_factor
      - billed_kwh
      - etag
      - full_service_kwh
      - group
      - month
      - peak_hours
      - profile
      - side
      - url
      - version
    GroupsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/GroupsRow'
      required:
      - next
      - next_cursor
      - results
    Hold:
      type: object
      properties:
        account:
          type: string
          example: '007'
          description: Its current number.
        event:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          description: Its event in the audit trail.
        at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it was held, or the hold was lifted.
        actor:
          type: string
          example: reviewer
          description: By whom.
        reason:
          type: string
          example: The customer disputes March
          description: Why.
      required:
      - account
      - actor
      - at
      - event
      - reason
    HoldList:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Hold'
      required:
      - results
    HoldRequest:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          minLength: 1
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - reason
      additionalProperties: false
    Holding:
      type: object
      properties:
        allocation:
          type: string
          example: R1
          description: Its name.
        account:
          type: string
          example: '007'
          description: The account's current number.
        customer:
          type: string
          example: Made-up Mill
          description: The account's customer.
        program:
          type: string
          example: recharge-ny
          description: The NYPA program.
        status:
          type: string
          enum:
          - in force
          - not started
          - ended
          description: Today.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: Its first day.
        last_day:
          type: string
          example: '2032-06-30'
          description: Its last day, or blank where that is open.
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100'
          description: Its size, in kW.
        used_kw:
          type: object
          additionalProperties: true
          description: NYPA's demand as a decimal string, by month.
      required:
      - account
      - allocation
      - customer
      - first_day
      - kw
      - last_day
      - program
      - status
      - used_kw
    Holdings:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Holding'
        totals:
          type: array
          items:
            $ref: '#/components/schemas/AllocationsTotal'
          description: Of the whole report, unless it is empty.
      required:
      - next
      - next_cursor
      - results
    HolidaysBody:
      properties:
        holiday:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        name:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - holiday
      additionalProperties: false
    HolidaysEdit:
      properties:
        holiday:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        name:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - holiday
      additionalProperties: false
    HolidaysRow:
      type: object
      properties:
        holiday:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        name:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - etag
      - holiday
      - name
      - url
      - version
    HolidaysRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/HolidaysRow'
      required:
      - next
      - next_cursor
      - results
    Impact:
      type: object
      properties:
        summary:
          type: string
          example: 'periods: 1 changed'
          description: The counts, in words.
        counts:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
          example:
            periods:
              changed: 1
          description: By table, how many rows or intervals are added, changed, unchanged
            or withdrawn.
        notices:
          type: array
          items:
            type: string
            example: a value is rounded
          description: What was assumed, rounded or left out.
        cautions:
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        results:
          type: array
          items:
            $ref: '#/components/schemas/Affected'
      required:
      - cautions
      - counts
      - notices
      - results
      - summary
    ImportPreview:
      type: object
      properties:
        summary:
          type: string
          example: 'periods: 1 changed'
          description: The counts, in words.
        counts:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
          example:
            periods:
              changed: 1
          description: By table, how many rows or intervals are added, changed, unchanged
            or withdrawn.
        notices:
          type: array
          items:
            type: string
            example: a value is rounded
          description: What was assumed, rounded or left out.
        cautions:
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        stale:
          type: array
          items:
            $ref: '#/components/schemas/Affected'
        files:
          type: array
          items:
            $ref: '#/components/schemas/RecognisedFile'
        set_aside:
          type: object
          additionalProperties:
            type: integer
          example:
            M-9: 96
          description: By unknown meter, the readings that were left out.
        remembered:
          type: array
          items:
            $ref: '#/components/schemas/RememberedAnswer'
      required:
      - cautions
      - counts
      - files
      - notices
      - remembered
      - set_aside
      - stale
      - summary
    Imported:
      type: object
      properties:
        summary:
          type: string
          example: 'periods: 1 changed'
          description: The counts, in words.
        counts:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
          example:
            periods:
              changed: 1
          description: By table, how many rows or intervals are added, changed, unchanged
            or withdrawn.
        notices:
          type: array
          items:
            type: string
            example: a value is rounded
          description: What was assumed, rounded or left out.
        cautions:
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        event:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          nullable: true
          description: Its event, or null if nothing changed.
        files:
          type: array
          items:
            $ref: '#/components/schemas/RecognisedFile'
        set_aside:
          type: object
          additionalProperties:
            type: integer
          example:
            M-9: 96
          description: By unknown meter, the readings that were left out.
        remembered:
          type: array
          items:
            $ref: '#/components/schemas/RememberedAnswer'
      required:
      - cautions
      - counts
      - event
      - files
      - notices
      - remembered
      - set_aside
      - summary
    ImportedUpload:
      properties:
        decimal:
          type: string
          enum:
          - point
          - comma
          description: The decimal mark, where in doubt.
        dates:
          type: string
          enum:
          - month-first
          - day-first
          description: The order of a date, where in doubt.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        file:
          type: array
          items:
            type: string
            format: binary
          description: CSV, gzip, zip, workbooks or Green Button XML.
          minItems: 1
        meter:
          type: string
          maxLength: 200
          example: ''
          description: The meter, for a file that names none.
        unit:
          type: string
          enum:
          - Wh
          - kWh
          - MWh
          - W
          - kW
          - MW
          description: The unit, for a file that names none.
        stamps:
          type: string
          enum:
          - start
          - end
          description: Which end of an interval is stamped.
        timezone:
          type: string
          example: ''
          description: 'Of stamps with no offset: EST, UTC or a name.'
        minutes:
          type: integer
          minimum: 1
          maximum: 9999
          example: 15
          description: The length of an interval.
        skip_unknown:
          type: boolean
          default: false
          description: Set aside the readings of unknown meters.
        over_edits:
          type: boolean
          default: false
          description: Bring back the very values that people edited away.
        description:
          type: string
          example: '{"table": "periods", "columns": {"account": "ACCT_NO", "first_day":
            "FROM_DT", "last_day": "READ_DT"}, "ends_exclusive": true}'
          description: The files' layout, as JSON. Its parts are table, header_row,
            columns, constants, codes, pad, unit, stamps, timezone, minutes, decimal,
            dates, ends_exclusive, values, rollover and sections.
        layout:
          type: string
          minLength: 1
          maxLength: 200
          example: Billing
          default: ''
          description: A saved layout, for what `description` leaves out.
        save_layout:
          type: string
          minLength: 1
          maxLength: 200
          example: Billing
          default: ''
          description: Save the layout under this name.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - file
      additionalProperties: false
    InputVersion:
      type: object
      properties:
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: One change to one row.
        table:
          type: string
          enum:
          - revisions
          - accounts
          - meters
          - enrollments
          - periods
          - allocations
          - offsets
          - typical days
          - capacity prices
          - peaks
          - tags
          - statements
          - groups
          - clean energy
          - holidays
          - readings
          - prices
          - renumberings
          - settings
          - holds
          - layouts
          - policies
          - formulas
          - rates
          - factors
          - billed
          - cycles
          description: The row's table.
        record:
          type: string
          example: account 007, first_day 2025-03-01
          description: The row, in words.
        verb:
          type: string
          enum:
          - added
          - changed
          - withdrawn
          description: What was done.
        before:
          type: object
          additionalProperties: true
          nullable: true
          description: The row as it was, without blank cells.
        after:
          type: object
          additionalProperties: true
          nullable: true
          description: The row as it was left.
        event:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          description: Its event in the audit trail.
        at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it was changed.
        actor:
          type: string
          example: analyst
          description: By whom.
        reason:
          type: string
          example: Corrected by the meter shop
          description: Why.
        file_name:
          type: string
          example: periods.csv
          description: The file that it came from, if any.
        file_sha256:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Finds that file under /files/.
        line:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2
          format: int64
          description: Its line there.
      required:
      - actor
      - after
      - at
      - before
      - event
      - file_name
      - file_sha256
      - id
      - line
      - reason
      - record
      - table
      - verb
    InputVersionPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/InputVersion'
      required:
      - next
      - next_cursor
      - results
    IntervalReversal:
      type: object
      properties:
        table:
          type: string
          example: readings
          description: readings or prices.
        name:
          type: string
          example: M-007
          description: The meter or zone.
        direction:
          type: string
          example: delivered
          description: Blank for prices.
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: The New York month.
        spans:
          type: string
          example: '2025-03-03'
          description: The times that change, in words.
        removed:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 96
          format: int64
          description: Intervals that are left with no value.
        restored:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: Intervals that get their earlier value back.
        kwh_now:
          type: string
          example: '2400'
          description: The energy of those intervals. Blank for prices.
        kwh_after:
          type: string
          example: '0'
          description: What it becomes. Blank for prices.
      required:
      - direction
      - kwh_after
      - kwh_now
      - month
      - name
      - removed
      - restored
      - spans
      - table
    Issue:
      type: object
      properties:
        at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it was issued.
        by:
          type: string
          example: analyst
          description: By whom.
        sha256:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Of the file under settlement/file/.
      required:
      - at
      - by
      - sha256
    IssuedFigures:
      properties:
        decimal:
          type: string
          enum:
          - point
          - comma
          description: The decimal mark, where in doubt.
        dates:
          type: string
          enum:
          - month-first
          - day-first
          description: The order of a date, where in doubt.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        file:
          type: string
          format: binary
          description: With the columns subject, rule, first_day, last_day, name and
            value.
        tolerance:
          type: string
          example: '0.01'
          default: '0'
          description: An amount in each line's unit, or a percentage.
        of_record:
          type: boolean
          default: false
          description: Compare with approved figures, and not the latest.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - file
      additionalProperties: false
    Issuing:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: The month of the report.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - month
      additionalProperties: false
    Leaf:
      type: object
      properties:
        id:
          type: string
          example: rge-204.6
          description: As revisions and results name it.
        utility:
          type: string
          example: rge
          description: Whose tariff it is in.
        title:
          type: string
          example: Hourly pricing
          description: In words.
        parameters:
          type: array
          items:
            type: string
            example: loss_primary
          description: What a revision may set.
        paragraphs:
          type: object
          additionalProperties: true
          description: What each cited paragraph says, in brief.
        rules:
          type: array
          items:
            $ref: '#/components/schemas/Rule'
        revisions:
          type: array
          items:
            $ref: '#/components/schemas/Revision'
      required:
      - id
      - paragraphs
      - parameters
      - revisions
      - rules
      - title
      - utility
    LeafList:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Leaf'
      required:
      - results
    Line:
      type: object
      properties:
        name:
          type: string
          example: nypa_kwh
          description: Its name within the rule.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '18000.000'
          description: As billed, with all its places.
        unit:
          type: string
          example: kWh
          description: Such as $, kWh, kW, $/kWh or ratio.
        part:
          type: string
          example: ''
          description: The group, in a statement. Blank in an account's result.
      required:
      - name
      - part
      - unit
      - value
    LineChange:
      type: object
      properties:
        name:
          type: string
          example: nypa_kwh
          description: Its name within the rule.
        unit:
          type: string
          example: kWh
          description: Such as $, kWh, kW, $/kWh or ratio.
        part:
          type: string
          example: ''
          description: The group, in a statement. Blank in an account's result.
        before:
          type: string
          example: '18000.000'
          description: A decimal. Blank where that side lacks the line.
        after:
          type: string
          example: '20000.000'
          description: A decimal. Blank where that side lacks the line.
        change:
          type: string
          example: '2000.000'
          description: After less before, exactly.
      required:
      - after
      - before
      - change
      - name
      - part
      - unit
    MergePeriods:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        period:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day. The first day of the period.
        treatment:
          type: string
          enum:
          - keep
          - combine
          - clear
          - replace
          description: What becomes of billing figures. Needed where a period that
            changes has any.
        figures:
          type: array
          items:
            $ref: '#/components/schemas/BillingFigures'
          description: 'With replace: each new period''s, in order.'
          maxItems: 2
      type: object
      description: Merge a period with the one after it.
      required:
      - account
      - period
      additionalProperties: false
    MetersBody:
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        account:
          type: string
          maxLength: 200
          example: '007'
          nullable: true
          description: Any number that the account has had. Leading zeros count.
        role:
          type: string
          enum:
          - load
          - generation
          - profile
          example: load
        adjustment:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Multiplies each reading, for voltage
            or transformer losses. Blank is 1.'
        installed_by:
          type: string
          enum:
          - company
          - nypa
          - null
          example: company
          nullable: true
        first_day:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
          nullable: true
          description: A day, or ISO 8601 with an offset, or New York clock time.
        last_day:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-31'
          nullable: true
          description: A day, or ISO 8601 with an offset, or New York clock time.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - meter
      - role
      additionalProperties: false
    MetersEdit:
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        account:
          type: string
          maxLength: 200
          example: '007'
          nullable: true
          description: Any number that the account has had. Leading zeros count.
        role:
          type: string
          enum:
          - load
          - generation
          - profile
          example: load
        adjustment:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Multiplies each reading, for voltage
            or transformer losses. Blank is 1.'
        installed_by:
          type: string
          enum:
          - company
          - nypa
          - null
          example: company
          nullable: true
        first_day:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
          nullable: true
          description: A day, or ISO 8601 with an offset, or New York clock time.
        last_day:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-31'
          nullable: true
          description: A day, or ISO 8601 with an offset, or New York clock time.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - meter
      additionalProperties: false
    MetersRow:
      type: object
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        account:
          type: string
          maxLength: 200
          example: '007'
          nullable: true
          description: Any number that the account has had. Leading zeros count.
        role:
          type: string
          enum:
          - load
          - generation
          - profile
          example: load
        adjustment:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Multiplies each reading, for voltage
            or transformer losses. Blank is 1.'
        installed_by:
          type: string
          enum:
          - company
          - nypa
          - null
          example: company
          nullable: true
        first_day:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
          nullable: true
          description: A day, or ISO 8601 with an offset, or New York clock time.
        last_day:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-31'
          nullable: true
          description: A day, or ISO 8601 with an offset, or New York clock time.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - account
      - adjustment
      - etag
      - first_day
      - installed_by
      - last_day
      - meter
      - role
      - url
      - version
    MetersRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/MetersRow'
      required:
      - next
      - next_cursor
      - results
    MoveReadDate:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        period:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day. The first day of the period.
        treatment:
          type: string
          enum:
          - keep
          - combine
          - clear
          - replace
          description: What becomes of billing figures. Needed where a period that
            changes has any.
        figures:
          type: array
          items:
            $ref: '#/components/schemas/BillingFigures'
          description: 'With replace: each new period''s, in order.'
          maxItems: 2
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. The period's new last day.
      type: object
      description: |-
        Move a read date.

        The period ends on the new day, and the next one starts on the day after.
      required:
      - account
      - last_day
      - period
      additionalProperties: false
    NewLayout:
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          example: Billing
          description: What people call it.
        header:
          type: string
          pattern: ^[0-9a-f]{0,64}$
          default: ''
          description: 'An upload''s `header`, by which later files find it. Blank:
            it is used only by name.'
        description:
          type: object
          additionalProperties: true
          example:
            table: periods
            columns:
              account: ACCT_NO
              first_day: FROM_DT
              last_day: READ_DT
            ends_exclusive: true
          description: How it reads a file. Its parts are table, header_row, columns,
            constants, codes, pad, unit, stamps, timezone, minutes, decimal, dates,
            ends_exclusive, values, rollover and sections.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - description
      - name
      additionalProperties: false
    NypaSettlementTotal:
      type: object
      properties:
        program:
          type: string
          example: recharge-ny
          description: What is summed.
        month_kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100.000'
          description: A sum.
        month_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100.000'
          description: A sum.
        adjustments_kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100.000'
          description: A sum.
        adjustments_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100.000'
          description: A sum.
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100.000'
          description: A sum.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100.000'
          description: A sum.
      required:
      - adjustments_kw
      - adjustments_kwh
      - kw
      - kwh
      - month_kw
      - month_kwh
      - program
    OffsetsBody:
      properties:
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        kind:
          type: string
          enum:
          - single-party
          - multi-party
          example: single-party
        generator:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        percent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '22.5'
          nullable: true
          description: Out of 100. Of the generator's output. Multi-party groups only.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - first_day
      - generator
      - group
      - kind
      additionalProperties: false
    OffsetsEdit:
      properties:
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        kind:
          type: string
          enum:
          - single-party
          - multi-party
          example: single-party
        generator:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        percent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '22.5'
          nullable: true
          description: Out of 100. Of the generator's output. Multi-party groups only.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - first_day
      - group
      additionalProperties: false
    OffsetsRow:
      type: object
      properties:
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        kind:
          type: string
          enum:
          - single-party
          - multi-party
          example: single-party
        generator:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        percent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '22.5'
          nullable: true
          description: Out of 100. Of the generator's output. Multi-party groups only.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - account
      - etag
      - first_day
      - generator
      - group
      - kind
      - last_day
      - percent
      - url
      - version
    OffsetsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/OffsetsRow'
      required:
      - next
      - next_cursor
      - results
    Operand:
      type: object
      properties:
        node:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: Its place among the document's nodes.
        kind:
          type: string
          example: input
          description: step, input, readings, prices, profile or window.
        label:
          type: string
          example: allocation_kw
          description: Its name in the formula.
        value:
          type: string
          example: '100.000'
          description: For people to read. Blank for a series.
        unit:
          type: string
          example: kW
          description: Its unit.
      required:
      - kind
      - label
      - node
      - unit
      - value
    Outstanding:
      type: object
      properties:
        stale:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: Results whose inputs have changed.
        new:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: Periods that have no result yet.
        seen:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 9
          format: int64
          description: The last event. Send it as `seen` with a review.
      required:
      - new
      - seen
      - stale
    Package:
      type: object
      properties:
        name:
          type: string
          example: lakeside
          description: Its entry point's name.
        release:
          type: string
          example: leafledger-lakeside 1.0
          description: Its distribution and version.
        state:
          type: string
          enum:
          - installed
          - broken
          - removed
          description: Only an installed one computes.
        rules:
          type: array
          items:
            type: string
            example: lakeside-jobs-credit
          description: The rules that it brings.
        tables:
          type: array
          items:
            type: string
            example: lakeside discounts
          description: The input tables that it brings.
        message:
          type: string
          example: ''
          description: What is wrong, if anything.
      required:
      - message
      - name
      - release
      - rules
      - state
      - tables
    PackageList:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Package'
      required:
      - results
    PatchedAccountsCells:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        customer:
          type: string
          maxLength: 200
          example: Made-up Mill
          description: Text.
        utility:
          type: string
          enum:
          - chge
          - coned
          - nimo
          - rge
          example: chge
        service_class:
          type: string
          maxLength: 200
          example: SC 3
          description: Text.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          - null
          example: GENESE
          nullable: true
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        volts:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in V. The delivery voltage. RG&E accounts need this
            and a zone.
        demand_minutes:
          type: integer
          enum:
          - 5
          - 10
          - 15
          - 20
          - 30
          - 60
          - null
          nullable: true
        profile:
          type: string
          maxLength: 200
          example: M-007
          nullable: true
          description: A meter's number. A meter whose role is profile.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: A New York day. Blank is from the beginning.
        formerly:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. The number that the account had before, which renumbers
            it.
        cycle:
          type: string
          maxLength: 200
          example: '07'
          nullable: true
          description: Text. Its read cycle, which the calendar need not list.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedAllocationsCells:
      properties:
        allocation:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        program:
          type: string
          enum:
          - recharge-ny
          - expansion
          - replacement
          - hlf
          example: recharge-ny
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Niagara power only: the transmission
            loss, as 2.1% or 0.021.'
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedBilledCells:
      properties:
        subject:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count. For
            a line of a statement, its group.
        rule:
          type: string
          maxLength: 200
          example: recharge-ny
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        name:
          type: string
          maxLength: 200
          example: nypa_kwh
          description: Text. One of the rule's lines.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. Included.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal. In the line's own unit.
        billed_on:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        bill:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. The other system's number for it.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedCapacityPricesCells:
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        auction_price:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kW-month.
        spot_price:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kW-month.
        reserve:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 1.09.'
        additional:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. A multiplier, such as 0.07.'
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedCleanEnergyCells:
      properties:
        year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        rec_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        zec_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        acp_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        bad_debt_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        prior_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        recovered_actual:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        recovered_forecast:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        billed_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedCyclesCells:
      properties:
        cycle:
          type: string
          maxLength: 200
          example: '07'
          description: Text.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. The last day of a period on this cycle.
        bill_day:
          type: string
          format: date
          example: '2025-04-02'
          nullable: true
          description: A New York day. When its bills are due to go out.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedEnrollmentsCells:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        rule:
          type: string
          maxLength: 200
          example: recharge-ny
          description: Text.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        basis:
          type: string
          enum:
          - total
          - hourly
          - null
          example: total
          nullable: true
          description: Recharge New York only. Hourly splits each hour, and needs
            readings. Blank is total.
        groups:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: 'Text. Market Price Charge only: the statement''s group. Join
            two with +.'
        supplier:
          type: string
          enum:
          - company
          - retail
          - null
          example: company
          nullable: true
          description: Market Price Charge only. Blank is the company.
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedFactorsCells:
      properties:
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        billed_mpc_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kWh.
        mpa_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $/kWh.
        misc_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $/kWh.
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        side:
          type: string
          enum:
          - 'on'
          - 'off'
          - null
          example: 'on'
          nullable: true
        source:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Where it was published.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedFormulasCells:
      properties:
        leaf:
          type: string
          maxLength: 200
          example: rge-204.6
          description: Text.
        revision:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        rule:
          type: string
          maxLength: 200
          example: hourly-supply
          description: Text. One of the leaf's rules.
        line:
          type: string
          maxLength: 200
          example: ancillary_charge
          description: Text. The name of the line that it adds.
        formula:
          type: string
          maxLength: 1000
          example: metered_kwh * prorated(ancillary)
          nullable: true
          description: Text. Over the rule's lines, its parameters and rates. Blank
            ends the line.
        unit:
          type: string
          enum:
          - $
          - $/kWh
          - kW
          - kWh
          - ratio
          - null
          example: $
          nullable: true
        paragraph:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Of the leaf, for the explanation to cite.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedGroupsCells:
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        profile:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number. A meter whose role is profile.
        full_service_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        billed_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        adjustment_factor:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1.02'
          description: 'A fraction: 0.021, or 2.1%.'
        peak_hours:
          type: string
          pattern: ^[0-9]{1,2}-[0-9]{1,2}$
          example: 14-19
          nullable: true
          description: Hours of the clock.
        side:
          type: string
          enum:
          - 'on'
          - 'off'
          - null
          example: 'on'
          nullable: true
        actual_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $.
        actual_recovery:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in $.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedHolidaysCells:
      properties:
        holiday:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        name:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedLayoutChange:
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          example: Billing
          description: A new name.
        header:
          type: string
          pattern: ^[0-9a-f]{0,64}$
          description: 'An upload''s `header`, by which later files find it. Blank:
            it is used only by name.'
        description:
          type: object
          additionalProperties: true
          example:
            table: periods
            columns:
              account: ACCT_NO
              first_day: FROM_DT
              last_day: READ_DT
            ends_exclusive: true
          description: In place of the whole description. Its parts are table, header_row,
            columns, constants, codes, pad, unit, stamps, timezone, minutes, decimal,
            dates, ends_exclusive, values, rollover and sections.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedMetersCells:
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        account:
          type: string
          maxLength: 200
          example: '007'
          nullable: true
          description: Any number that the account has had. Leading zeros count.
        role:
          type: string
          enum:
          - load
          - generation
          - profile
          example: load
        adjustment:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '1'
          nullable: true
          description: 'A fraction: 0.021, or 2.1%. Multiplies each reading, for voltage
            or transformer losses. Blank is 1.'
        installed_by:
          type: string
          enum:
          - company
          - nypa
          - null
          example: company
          nullable: true
        first_day:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-01'
          nullable: true
          description: A day, or ISO 8601 with an offset, or New York clock time.
        last_day:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$
          example: '2025-03-31'
          nullable: true
          description: A day, or ISO 8601 with an offset, or New York clock time.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedOffsetsCells:
      properties:
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        kind:
          type: string
          enum:
          - single-party
          - multi-party
          example: single-party
        generator:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        percent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '22.5'
          nullable: true
          description: Out of 100. Of the generator's output. Multi-party groups only.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank is open-ended.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedPeaksCells:
      properties:
        year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        peak_hour:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
          description: ISO 8601 with an offset, or New York clock time.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedPeriodsCells:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. Included.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh. A final billing figure. Blank uses the readings.
        max_kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kW. A final billing figure. Blank uses the readings.
        on_peak_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedPoliciesCells:
      properties:
        policy:
          type: string
          maxLength: 200
          example: backbill_months
          description: Text. One of backbill_months, refund_months, flags_need_comment,
            reviews_from_shell, approve_within, estimate_hours.
        value:
          type: string
          maxLength: 200
          example: '24'
          description: A decimal, or text. A number, or yes or no.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedRatesCells:
      properties:
        rate:
          type: string
          maxLength: 200
          example: ancillary
          description: Text. Its name in formulas.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.0027'
          description: 'A fraction: 0.021, or 2.1%.'
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank holds until the rate's next
            row.
        source:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Where it was published.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedRevisionsCells:
      properties:
        leaf:
          type: string
          maxLength: 200
          example: rge-204.6
          description: Text.
        revision:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        parameter:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Leave it blank for a revision that sets none.
        value:
          type: string
          maxLength: 200
          example: '1.0738'
          nullable: true
          description: A decimal, or text.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        status:
          type: string
          enum:
          - effective
          - cancelled
          - draft
          - null
          example: effective
          nullable: true
          description: Blank is effective. A draft bills nothing, and can be tried
            in a what-if.
        needs_code:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. yes, or rules joined by +, if it changes a formula in
            a way that takes new code. Its periods are blocked until that code is
            installed.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedStatementsCells:
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        shape_first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        shape_last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day.
        total_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        generation_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        generation_offset:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ipp_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ipp_offset:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ancillary_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        psc_adjustments:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        bad_debt_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        working_capital_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        delivery_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedTagsCells:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        capability_year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PatchedTypicalDaysCells:
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        month:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        day_type:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        hour:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: A New York day. Blank is from the beginning.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    PeaksBody:
      properties:
        year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        peak_hour:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
          description: ISO 8601 with an offset, or New York clock time.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - peak_hour
      - year
      additionalProperties: false
    PeaksEdit:
      properties:
        year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        peak_hour:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
          description: ISO 8601 with an offset, or New York clock time.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - year
      additionalProperties: false
    PeaksRow:
      type: object
      properties:
        year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        peak_hour:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
          description: ISO 8601 with an offset, or New York clock time.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - etag
      - peak_hour
      - url
      - version
      - year
    PeaksRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/PeaksRow'
      required:
      - next
      - next_cursor
      - results
    PeriodsBody:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. Included.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh. A final billing figure. Blank uses the readings.
        max_kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kW. A final billing figure. Blank uses the readings.
        on_peak_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - first_day
      - last_day
      additionalProperties: false
    PeriodsEdit:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. Included.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh. A final billing figure. Blank uses the readings.
        max_kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kW. A final billing figure. Blank uses the readings.
        on_peak_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - first_day
      additionalProperties: false
    PeriodsRow:
      type: object
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. Included.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh. A final billing figure. Blank uses the readings.
        max_kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kW. A final billing figure. Blank uses the readings.
        on_peak_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in kWh.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - account
      - etag
      - first_day
      - kwh
      - last_day
      - max_kw
      - on_peak_kwh
      - url
      - version
    PeriodsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/PeriodsRow'
      required:
      - next
      - next_cursor
      - results
    Point:
      type: object
      properties:
        start:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: The start of the interval.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '41.250000000'
          description: To 9 places.
      required:
      - start
      - value
    PoliciesBody:
      properties:
        policy:
          type: string
          maxLength: 200
          example: backbill_months
          description: Text. One of backbill_months, refund_months, flags_need_comment,
            reviews_from_shell, approve_within, estimate_hours.
        value:
          type: string
          maxLength: 200
          example: '24'
          description: A decimal, or text. A number, or yes or no.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - policy
      - value
      additionalProperties: false
    PoliciesEdit:
      properties:
        policy:
          type: string
          maxLength: 200
          example: backbill_months
          description: Text. One of backbill_months, refund_months, flags_need_comment,
            reviews_from_shell, approve_within, estimate_hours.
        value:
          type: string
          maxLength: 200
          example: '24'
          description: A decimal, or text. A number, or yes or no.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - policy
      additionalProperties: false
    PoliciesRow:
      type: object
      properties:
        policy:
          type: string
          maxLength: 200
          example: backbill_months
          description: Text. One of backbill_months, refund_months, flags_need_comment,
            reviews_from_shell, approve_within, estimate_hours.
        value:
          type: string
          maxLength: 200
          example: '24'
          description: A decimal, or text. A number, or yes or no.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - etag
      - policy
      - url
      - value
      - version
    PoliciesRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/PoliciesRow'
      required:
      - next
      - next_cursor
      - results
    Preview:
      type: object
      properties:
        summary:
          type: string
          example: 'periods: 1 changed'
          description: The counts, in words.
        counts:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
          example:
            periods:
              changed: 1
          description: By table, how many rows or intervals are added, changed, unchanged
            or withdrawn.
        notices:
          type: array
          items:
            type: string
            example: a value is rounded
          description: What was assumed, rounded or left out.
        cautions:
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        stale:
          type: array
          items:
            $ref: '#/components/schemas/Affected'
      required:
      - cautions
      - counts
      - notices
      - stale
      - summary
    Price:
      type: object
      properties:
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter.
        start:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: The hour's start.
        lbmp:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '38.41'
          description: The day-ahead price, in $/MWh.
      required:
      - lbmp
      - start
      - zone
    PricePage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Price'
      required:
      - next
      - next_cursor
      - results
    ProblemDetails:
      type: object
      properties:
        type:
          type: string
          example: urn:leafledger:problem:refused
          description: The kind of problem.
        title:
          type: string
          example: Refused
          description: The kind, in words.
        status:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 422
          format: int64
          description: The HTTP status.
        detail:
          type: string
          example: kw is -5, and may not be below 0
          description: The first fault.
        errors:
          type: array
          items:
            $ref: '#/components/schemas/Fault'
      required:
      - detail
      - errors
      - status
      - title
      - type
    RatesBody:
      properties:
        rate:
          type: string
          maxLength: 200
          example: ancillary
          description: Text. Its name in formulas.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.0027'
          description: 'A fraction: 0.021, or 2.1%.'
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank holds until the rate's next
            row.
        source:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Where it was published.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - first_day
      - rate
      - value
      additionalProperties: false
    RatesEdit:
      properties:
        rate:
          type: string
          maxLength: 200
          example: ancillary
          description: Text. Its name in formulas.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.0027'
          description: 'A fraction: 0.021, or 2.1%.'
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank holds until the rate's next
            row.
        source:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Where it was published.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - first_day
      - rate
      additionalProperties: false
    RatesRow:
      type: object
      properties:
        rate:
          type: string
          maxLength: 200
          example: ancillary
          description: Text. Its name in formulas.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.0027'
          description: 'A fraction: 0.021, or 2.1%.'
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          nullable: true
          description: A New York day. Included. Blank holds until the rate's next
            row.
        source:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Where it was published.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - etag
      - first_day
      - last_day
      - rate
      - source
      - url
      - value
      - version
    RatesRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/RatesRow'
      required:
      - next
      - next_cursor
      - results
    Reading:
      type: object
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        start:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: The interval's start.
        minutes:
          type: integer
          minimum: 1
          maximum: 46080
          example: 15
          description: The interval's length.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '41.25'
          description: The energy, in kWh, before the meter's adjustment.
        quality:
          type: string
          enum:
          - actual
          - estimated
          - edited
          description: How it was come by.
      required:
      - kwh
      - meter
      - minutes
      - quality
      - start
    ReadingEdits:
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        readings:
          type: array
          items:
            $ref: '#/components/schemas/EditedReading'
          description: In any order.
          maxItems: 100000
          minItems: 1
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          minLength: 1
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - meter
      - readings
      - reason
      additionalProperties: false
    ReadingPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Reading'
      required:
      - next
      - next_cursor
      - results
    Reasoned:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      additionalProperties: false
    RecognisedFile:
      type: object
      properties:
        name:
          type: string
          example: periods.csv
          description: The file, member or sheet.
        sha256:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Of the file that was sent.
        table:
          type: string
          example: periods
          description: What it holds.
        format:
          type: string
          example: CSV
          description: How it was read.
        header:
          type: string
          example: ''
          description: A digest of its headings, if it has any.
        layout:
          type: string
          example: ''
          description: The saved layout that its header found, if any.
        description:
          type: object
          additionalProperties: true
          example:
            table: periods
            columns:
              account: ACCT_NO
              first_day: FROM_DT
              last_day: READ_DT
            ends_exclusive: true
          description: The layout that it was read by. Its parts are table, header_row,
            columns, constants, codes, pad, unit, stamps, timezone, minutes, decimal,
            dates, ends_exclusive, values, rollover and sections.
      required:
      - description
      - format
      - header
      - layout
      - name
      - sha256
      - table
    Rejection:
      type: object
      properties:
        result:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The id of the earlier version.
        reviewer:
          type: string
          example: reviewer
          description: Who rejected it.
        at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When.
        comment:
          type: string
          example: The read is ten times too high
          description: Their reason.
      required:
      - at
      - comment
      - result
      - reviewer
    RememberedAnswer:
      type: object
      properties:
        file:
          type: string
          example: march.csv
          description: The file, member or sheet.
        option:
          type: string
          example: unit
          description: The option that would overrule it.
        value:
          type: string
          example: kWh
          description: As it was answered for an earlier file.
      required:
      - file
      - option
      - value
    Renumber:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        number:
          type: string
          maxLength: 200
          example: '7007'
          description: The new number. Either then finds it.
      type: object
      description: Renumber an account.
      required:
      - account
      - number
      additionalProperties: false
    Result:
      type: object
      properties:
        subject:
          type: string
          example: '007'
          description: The account's current number, or a statement's name.
        rule:
          type: string
          example: recharge-ny
          description: The rule's id.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: The period's first day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: Its last day, inclusive.
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: One version of one result. Its figures never change.
        ref:
          type: string
          example: '007'
          description: The subject's first number, which a renumbering leaves as it
            is.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: From 1, within ref, rule and first day.
        status:
          type: string
          enum:
          - computed
          - blocked
          - failed
          - void
          description: What the calculation gave. Only `computed` has lines.
        leaf:
          type: string
          example: chge-163.5.31
          description: The tariff leaf.
        revision:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2
          format: int64
          nullable: true
          description: The leaf's revision.
        effective_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: When a statement takes effect.
        lines:
          type: array
          items:
            $ref: '#/components/schemas/Line'
        state:
          type: string
          enum:
          - pending
          - approved
          - rejected
          - waived
          - billed
          - blocked
          - failed
          - void
          - stale
          - superseded
          description: Where it stands in review.
        reason:
          type: string
          example: ''
          description: Why it is blocked, such as missing-readings.
        message:
          type: string
          example: ''
          description: What is missing, and where.
        warnings:
          type: array
          items:
            type: string
            example: Holds estimated readings.
          description: What a reviewer should look at.
        objections:
          type: array
          items:
            type: string
            example: Filed late.
          description: Warnings that an approval must answer.
        estimates:
          type: object
          additionalProperties: true
          description: The `kwh` that are estimated, and `peaks` set by estimates.
      required:
      - effective_day
      - estimates
      - first_day
      - id
      - last_day
      - leaf
      - lines
      - message
      - objections
      - reason
      - ref
      - revision
      - rule
      - state
      - status
      - subject
      - version
      - warnings
    ResultDetail:
      type: object
      properties:
        subject:
          type: string
          example: '007'
          description: The account's current number, or a statement's name.
        rule:
          type: string
          example: recharge-ny
          description: The rule's id.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: The period's first day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: Its last day, inclusive.
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: One version of one result. Its figures never change.
        ref:
          type: string
          example: '007'
          description: The subject's first number, which a renumbering leaves as it
            is.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: From 1, within ref, rule and first day.
        status:
          type: string
          enum:
          - computed
          - blocked
          - failed
          - void
          description: What the calculation gave. Only `computed` has lines.
        leaf:
          type: string
          example: chge-163.5.31
          description: The tariff leaf.
        revision:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2
          format: int64
          nullable: true
          description: The leaf's revision.
        effective_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: When a statement takes effect.
        lines:
          type: array
          items:
            $ref: '#/components/schemas/Line'
        state:
          type: string
          enum:
          - pending
          - approved
          - rejected
          - waived
          - billed
          - blocked
          - failed
          - void
          - stale
          - superseded
          description: Where it stands in review.
        reason:
          type: string
          example: ''
          description: Why it is blocked, such as missing-readings.
        message:
          type: string
          example: ''
          description: What is missing, and where.
        warnings:
          type: array
          items:
            type: string
            example: Holds estimated readings.
          description: What a reviewer should look at.
        objections:
          type: array
          items:
            type: string
            example: Filed late.
          description: Warnings that an approval must answer.
        estimates:
          type: object
          additionalProperties: true
          description: The `kwh` that are estimated, and `peaks` set by estimates.
        of_record:
          type: boolean
          description: Whether this is the version to bill.
        summary:
          type: string
          example: NYPA supplies 25% of the load.
          description: The result in a sentence.
        run_by:
          type: string
          example: analyst
          description: Who asked for the run.
        computed_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it was stored.
        rule_version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The version of the rule's code.
        pin:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 9
          format: int64
          description: The last event whose inputs it read.
        reviews:
          type: array
          items:
            $ref: '#/components/schemas/Review'
      required:
      - computed_at
      - effective_day
      - estimates
      - first_day
      - id
      - last_day
      - leaf
      - lines
      - message
      - objections
      - of_record
      - pin
      - reason
      - ref
      - reviews
      - revision
      - rule
      - rule_version
      - run_by
      - state
      - status
      - subject
      - summary
      - version
      - warnings
    ResultPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Result'
      required:
      - next
      - next_cursor
      - results
    Review:
      type: object
      properties:
        result:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The result's id.
        decision:
          type: string
          enum:
          - approved
          - rejected
          - waived
          - revoked
          - billed
          description: What was decided.
        reviewer:
          type: string
          example: reviewer
          description: 'Who decided: a user, or `policy approve_within`.'
        comment:
          type: string
          example: Checked against the meter shop's report
          description: Their reason.
        at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When the reviewer decided.
        event:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          description: Its event in the audit trail.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The version that they saw.
        own_work:
          type: boolean
          description: The reviewer ran it or entered an input, in single-person use.
        kept_from:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          nullable: true
          description: The result on which it was decided, if a recomputation then
            changed nothing.
        door:
          type: string
          example: page
          description: 'How it came: page, api, command, or daily for a policy.'
        token_maker:
          type: string
          example: reviewer
          description: Who made the token that it came by, if any.
        limit_passed:
          type: string
          example: ''
          description: The back-billing limit that it went beyond, if any.
      required:
      - at
      - comment
      - decision
      - door
      - event
      - kept_from
      - limit_passed
      - own_work
      - result
      - reviewer
      - token_maker
      - version
    Reviewed:
      type: object
      properties:
        done:
          type: array
          items:
            type: integer
            minimum: 0
            maximum: 9007199254740991
            example: 1
            format: int64
          description: The ids of the results that were decided.
        refused:
          type: array
          items:
            $ref: '#/components/schemas/Undecided'
      required:
      - done
      - refused
    Revision:
      type: object
      properties:
        revision:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2
          format: int64
          description: Its number.
        status:
          type: string
          enum:
          - effective
          - cancelled
          - draft
          description: Its status.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: Its first day.
        last_day:
          type: string
          format: date
          example: '2025-12-31'
          nullable: true
          description: The day before the next takes effect.
        parameters:
          type: object
          additionalProperties: true
          description: Each value as a string, with those inherited from earlier ones.
      required:
      - effective_date
      - last_day
      - parameters
      - revision
      - status
    RevisionsBody:
      properties:
        leaf:
          type: string
          maxLength: 200
          example: rge-204.6
          description: Text.
        revision:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        parameter:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Leave it blank for a revision that sets none.
        value:
          type: string
          maxLength: 200
          example: '1.0738'
          nullable: true
          description: A decimal, or text.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        status:
          type: string
          enum:
          - effective
          - cancelled
          - draft
          - null
          example: effective
          nullable: true
          description: Blank is effective. A draft bills nothing, and can be tried
            in a what-if.
        needs_code:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. yes, or rules joined by +, if it changes a formula in
            a way that takes new code. Its periods are blocked until that code is
            installed.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - effective_date
      - leaf
      - revision
      additionalProperties: false
    RevisionsEdit:
      properties:
        leaf:
          type: string
          maxLength: 200
          example: rge-204.6
          description: Text.
        revision:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        parameter:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Leave it blank for a revision that sets none.
        value:
          type: string
          maxLength: 200
          example: '1.0738'
          nullable: true
          description: A decimal, or text.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        status:
          type: string
          enum:
          - effective
          - cancelled
          - draft
          - null
          example: effective
          nullable: true
          description: Blank is effective. A draft bills nothing, and can be tried
            in a what-if.
        needs_code:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. yes, or rules joined by +, if it changes a formula in
            a way that takes new code. Its periods are blocked until that code is
            installed.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - leaf
      - revision
      additionalProperties: false
    RevisionsRow:
      type: object
      properties:
        leaf:
          type: string
          maxLength: 200
          example: rge-204.6
          description: Text.
        revision:
          type: integer
          minimum: 0
          maximum: 9999
          example: 2025
        parameter:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. Leave it blank for a revision that sets none.
        value:
          type: string
          maxLength: 200
          example: '1.0738'
          nullable: true
          description: A decimal, or text.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        status:
          type: string
          enum:
          - effective
          - cancelled
          - draft
          - null
          example: effective
          nullable: true
          description: Blank is effective. A draft bills nothing, and can be tried
            in a what-if.
        needs_code:
          type: string
          maxLength: 200
          example: A1
          nullable: true
          description: Text. yes, or rules joined by +, if it changes a formula in
            a way that takes new code. Its periods are blocked until that code is
            installed.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - effective_date
      - etag
      - leaf
      - needs_code
      - parameter
      - revision
      - status
      - url
      - value
      - version
    RevisionsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/RevisionsRow'
      required:
      - next
      - next_cursor
      - results
    RowReversal:
      type: object
      properties:
        table:
          type: string
          example: periods
          description: The row's table.
        before:
          type: object
          additionalProperties: true
          nullable: true
          description: The row now, or null if it is not on file.
        after:
          type: object
          additionalProperties: true
          nullable: true
          description: What it returns to, or null if it is removed.
      required:
      - after
      - before
      - table
    Rule:
      type: object
      properties:
        id:
          type: string
          example: recharge-ny
          description: As enrollments and results name it.
        title:
          type: string
          example: Recharge New York
          description: In words.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The version of its code.
        builds_on:
          type: array
          items:
            type: string
            example: recharge-ny
          description: The rules whose results it reads.
      required:
      - builds_on
      - id
      - title
      - version
    Run:
      type: object
      properties:
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The run's number.
        phase:
          type: string
          enum:
          - running
          - finished
          - overtaken
          description: '`overtaken`: a later run finished first, and did this one''s
            work.'
        requested_by:
          type: string
          example: analyst
          description: Who asked for it.
        reason:
          type: string
          example: March close
          description: Why.
        started_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it was asked for.
        finished_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          nullable: true
          description: Null while it is running.
      required:
      - finished_at
      - id
      - phase
      - reason
      - requested_by
      - started_at
    RunPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Run'
      required:
      - next
      - next_cursor
      - results
    RunProgress:
      type: object
      properties:
        id:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The run's number.
        phase:
          type: string
          enum:
          - running
          - finished
          - overtaken
          description: '`overtaken`: a later run finished first, and did this one''s
            work.'
        requested_by:
          type: string
          example: analyst
          description: Who asked for it.
        reason:
          type: string
          example: March close
          description: Why.
        started_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it was asked for.
        finished_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          nullable: true
          description: Null while it is running.
        done:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 40
          format: int64
          description: Subjects looked at.
        total:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 100
          format: int64
          description: Subjects planned so far. It grows as later rules are reached.
        counts:
          type: object
          additionalProperties:
            type: integer
          example:
            computed: 38
            blocked: 2
          description: New versions, by status.
      required:
      - counts
      - done
      - finished_at
      - id
      - phase
      - reason
      - requested_by
      - started_at
      - total
    Saved:
      type: object
      properties:
        summary:
          type: string
          example: 'periods: 1 changed'
          description: The counts, in words.
        counts:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
          example:
            periods:
              changed: 1
          description: By table, how many rows or intervals are added, changed, unchanged
            or withdrawn.
        notices:
          type: array
          items:
            type: string
            example: a value is rounded
          description: What was assumed, rounded or left out.
        cautions:
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        event:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          nullable: true
          description: Its event, or null if nothing changed.
      required:
      - cautions
      - counts
      - event
      - notices
      - summary
    SavedLayout:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          example: Billing
          description: What people call it.
        header:
          type: string
          pattern: ^[0-9a-f]{0,64}$
          description: 'An upload''s `header`, by which later files find it. Blank:
            it is used only by name.'
        description:
          type: object
          additionalProperties: true
          example:
            table: periods
            columns:
              account: ACCT_NO
              first_day: FROM_DT
              last_day: READ_DT
            ends_exclusive: true
          description: How it reads a file. Its parts are table, header_row, columns,
            constants, codes, pad, unit, stamps, timezone, minutes, decimal, dates,
            ends_exclusive, values, rollover and sections.
      required:
      - description
      - header
      - name
    SavedLayoutPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/SavedLayout'
      required:
      - next
      - next_cursor
      - results
    SentPrice:
      properties:
        withdrawn:
          type: boolean
          default: false
          description: Takes the interval with this start off the file.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter.
        start:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
          description: ISO 8601 with an offset, or New York clock time.
        lbmp:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '38.41'
          description: The day-ahead price, in $/MWh.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - start
      - zone
      - lbmp
      additionalProperties: false
    SentPrices:
      properties:
        prices:
          type: array
          items:
            anyOf:
            - $ref: '#/components/schemas/SentPrice'
            - $ref: '#/components/schemas/SentPriceWithdrawal'
          description: In any order.
          maxItems: 100000
          minItems: 1
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - prices
      additionalProperties: false
    SentReading:
      properties:
        withdrawn:
          type: boolean
          default: false
          description: Takes the interval with this start off the file.
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        start:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
          description: ISO 8601 with an offset, or New York clock time.
        minutes:
          type: integer
          minimum: 1
          maximum: 46080
          example: 15
          description: The interval's length.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '41.25'
          description: The energy, in kWh. It is rounded to 6 places.
        quality:
          type: string
          enum:
          - actual
          - estimated
          - edited
          default: actual
          description: How it was come by.
        direction:
          type: string
          enum:
          - delivered
          - received
          example: delivered
          default: delivered
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - meter
      - start
      - minutes
      - kwh
      additionalProperties: false
    SentReadings:
      properties:
        readings:
          type: array
          items:
            anyOf:
            - $ref: '#/components/schemas/SentReading'
            - $ref: '#/components/schemas/SentReadingWithdrawal'
          description: In any order.
          maxItems: 100000
          minItems: 1
        over_edits:
          type: boolean
          default: false
          description: Bring back the very values that people edited away.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - readings
      additionalProperties: false
    Series:
      type: object
      properties:
        name:
          type: string
          example: load_kwh
          description: Its name in the rule.
        unit:
          type: string
          example: kWh
          description: Its unit.
        minutes:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 60
          format: int64
          description: The length of an interval, or 0 for each day's peak.
        points:
          type: array
          items:
            $ref: '#/components/schemas/Point'
      required:
      - minutes
      - name
      - points
      - unit
    SetOffsetGroup:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        group:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        kind:
          type: string
          enum:
          - single-party
          - multi-party
          example: single-party
        generator:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day. From this day.
        members:
          type: array
          items:
            $ref: '#/components/schemas/GroupMember'
          description: All of its members.
          maxItems: 1000
      type: object
      description: |-
        Set up or change an offset group from a day.

        A member on that day that is left out of `members` leaves the group.
      required:
      - day
      - generator
      - group
      - kind
      - members
      additionalProperties: false
    SetUpAccount:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        customer:
          type: string
          maxLength: 200
          example: Made-up Mill
          description: Text.
        utility:
          type: string
          enum:
          - chge
          - coned
          - nimo
          - rge
          example: chge
        service_class:
          type: string
          maxLength: 200
          example: SC 3
          description: Text.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          - null
          example: GENESE
          nullable: true
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        volts:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          nullable: true
          description: A decimal, in V. The delivery voltage. RG&E accounts need this
            and a zone.
        demand_minutes:
          type: integer
          enum:
          - 5
          - 10
          - 15
          - 20
          - 30
          - 60
          - null
          nullable: true
        profile:
          type: string
          maxLength: 200
          example: M-007
          nullable: true
          description: A meter's number. A meter whose role is profile.
        cycle:
          type: string
          maxLength: 200
          example: '07'
          nullable: true
          description: Text. Its read cycle, which the calendar need not list.
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number. Its load meter.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day. Of the enrollments and periods.
        rules:
          type: array
          items:
            type: string
            maxLength: 200
            example: recharge-ny
            description: Text.
          description: The rules to enroll it in.
        months:
          type: integer
          minimum: 0
          maximum: 120
          example: 12
          default: 0
          description: How many monthly periods.
      type: object
      description: Set up an account with its meter, enrollments and monthly periods.
      required:
      - account
      - customer
      - service_class
      - utility
      additionalProperties: false
    Settlement:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/SettlementEntry'
        unapproved:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 0
          format: int64
          description: The month's periods that are left out until approved.
        totals:
          type: array
          items:
            $ref: '#/components/schemas/NypaSettlementTotal'
          description: Of the whole report, unless it is empty.
        issued:
          allOf:
          - $ref: '#/components/schemas/Issue'
          description: Absent until it is issued.
        left_out:
          type: array
          items:
            $ref: '#/components/schemas/SettlementEntry'
          description: 'Once issued: what was in doubt, for a later month.'
      required:
      - results
      - unapproved
    SettlementEntry:
      type: object
      properties:
        section:
          type: string
          enum:
          - own
          - adjustment
          description: An `adjustment` is a rebill of another month.
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: The month in which the period ends.
        program:
          type: string
          example: recharge-ny
          description: The NYPA program.
        allocation:
          type: string
          example: R1
          description: The allocation.
        account:
          type: string
          example: '007'
          description: The account's current number.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: The period's first day.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: Its last day, inclusive.
        allocated_kw:
          type: string
          example: '100'
          description: The allocation's size, in kW.
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '100.000'
          description: NYPA's demand, in kW. In an adjustment, its change.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '18000.000'
          description: NYPA's energy, in kWh. In an adjustment, its change.
        result:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The result's id.
        doubt:
          type: string
          example: ''
          description: 'Blank, or why the figure may not go out now: `stale`, `tied`
            to a period that is held, `superseded` by a rebill, or its new version''s
            state, such as `blocked`.'
      required:
      - account
      - allocated_kw
      - allocation
      - doubt
      - first_day
      - kw
      - kwh
      - last_day
      - month
      - program
      - result
      - section
    SourceLines:
      type: object
      properties:
        table:
          type: string
          enum:
          - readings
          - prices
          description: What was read.
        name:
          type: string
          example: M-007
          description: The meter or zone.
        file_name:
          type: string
          example: march.csv
          description: Blank for estimates, edits and JSON.
        file_sha256:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Finds that file under /files/.
        first_line:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2
          format: int64
          description: The first line that was used.
        last_line:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2973
          format: int64
          description: The last.
        count:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2972
          format: int64
          description: How many intervals.
      required:
      - count
      - file_name
      - file_sha256
      - first_line
      - last_line
      - name
      - table
    Sources:
      type: object
      properties:
        inputs:
          type: array
          items:
            $ref: '#/components/schemas/InputVersion'
        lines:
          type: array
          items:
            $ref: '#/components/schemas/SourceLines'
        built_on:
          type: array
          items:
            type: integer
            minimum: 0
            maximum: 9007199254740991
            example: 1
            format: int64
          description: The ids of the results that it read.
      required:
      - built_on
      - inputs
      - lines
    SplitPeriod:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        period:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day. The first day of the period.
        treatment:
          type: string
          enum:
          - keep
          - combine
          - clear
          - replace
          description: What becomes of billing figures. Needed where a period that
            changes has any.
        figures:
          type: array
          items:
            $ref: '#/components/schemas/BillingFigures'
          description: 'With replace: each new period''s, in order.'
          maxItems: 2
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. The last day of the first part.
      type: object
      description: Split a period in two.
      required:
      - account
      - last_day
      - period
      additionalProperties: false
    StatementsBody:
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        shape_first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        shape_last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day.
        total_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        generation_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        generation_offset:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ipp_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ipp_offset:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ancillary_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        psc_adjustments:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        bad_debt_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        working_capital_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        delivery_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - ancillary_cost
      - bad_debt_rate
      - delivery_kwh
      - effective_date
      - generation_cost
      - generation_offset
      - ipp_cost
      - ipp_offset
      - month
      - psc_adjustments
      - shape_first_day
      - shape_last_day
      - total_cost
      - working_capital_rate
      - zone
      additionalProperties: false
    StatementsEdit:
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        shape_first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        shape_last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day.
        total_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        generation_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        generation_offset:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ipp_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ipp_offset:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ancillary_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        psc_adjustments:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        bad_debt_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        working_capital_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        delivery_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - month
      additionalProperties: false
    StatementsRow:
      type: object
      properties:
        month:
          type: string
          pattern: ^[0-9]{4}-(0[1-9]|1[0-2])$
          example: 2025-03
          description: A month.
        effective_date:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter. NYISO's load zone.
        shape_first_day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day.
        shape_last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day.
        total_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        generation_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        generation_offset:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ipp_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ipp_offset:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        ancillary_cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        psc_adjustments:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in $.
        bad_debt_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        working_capital_rate:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?%?$
          maxLength: 40
          example: '0.021'
          description: 'A fraction: 0.021, or 2.1%. As 1.5% or 0.015.'
        delivery_kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kWh.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - ancillary_cost
      - bad_debt_rate
      - delivery_kwh
      - effective_date
      - etag
      - generation_cost
      - generation_offset
      - ipp_cost
      - ipp_offset
      - month
      - psc_adjustments
      - shape_first_day
      - shape_last_day
      - total_cost
      - url
      - version
      - working_capital_rate
      - zone
    StatementsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/StatementsRow'
      required:
      - next
      - next_cursor
      - results
    Step:
      type: object
      properties:
        node:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 7
          format: int64
          description: Its place among the document's nodes.
        label:
          type: string
          example: nypa_kwh
          description: Its name.
        formula:
          type: string
          example: billing_ratio × metered_kwh
          description: With names.
        worked:
          type: string
          example: 0.250000 × 72,000.000
          description: With numbers, where that says more.
        value:
          type: string
          example: 18,000.000
          description: For people to read. Blank for a series.
        unit:
          type: string
          example: kWh
          description: Its unit.
        cite:
          type: string
          example: '3'
          description: The leaf's paragraph.
        is_line:
          type: boolean
          description: Whether it is one of the result's lines.
        note:
          type: string
          example: ''
          description: More about it.
        operands:
          type: array
          items:
            $ref: '#/components/schemas/Operand'
      required:
      - cite
      - formula
      - is_line
      - label
      - node
      - note
      - operands
      - unit
      - value
      - worked
    TagsBody:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        capability_year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - capability_year
      - kw
      additionalProperties: false
    TagsEdit:
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        capability_year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - account
      - capability_year
      additionalProperties: false
    TagsRow:
      type: object
      properties:
        account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        capability_year:
          type: integer
          minimum: 1970
          maximum: 2199
          example: 2025
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - account
      - capability_year
      - etag
      - kw
      - url
      - version
    TagsRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/TagsRow'
      required:
      - next
      - next_cursor
      - results
    Token:
      type: object
      properties:
        prefix:
          type: string
          example: ll_0a1b2c3d
          description: The token's start, which names it.
        user:
          type: string
          example: analyst
          description: Whose it is.
        label:
          type: string
          example: Billing system
          description: What it is for.
        read_only:
          type: boolean
          description: Whether it may only read.
        created_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          description: When it was made.
        expires_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          nullable: true
          description: Null if it does not expire.
        revoked_at:
          type: string
          format: date-time
          example: '2025-04-02T09:30:00-04:00'
          nullable: true
          description: Null unless it is revoked.
      required:
      - created_at
      - expires_at
      - label
      - prefix
      - read_only
      - revoked_at
      - user
    TokenPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Token'
      required:
      - next
      - next_cursor
      - results
    Trace:
      type: object
      properties:
        summary:
          type: string
          example: NYPA supplies 25% of the load.
          description: The result in a sentence.
        steps:
          type: array
          items:
            $ref: '#/components/schemas/Step'
        notes:
          type: array
          items:
            type: string
            example: Demand is from the billing figure.
          description: What a reader should know.
        readings:
          type: object
          additionalProperties: true
          description: The choices made where the leaf is silent, by id.
        document:
          type: object
          additionalProperties: true
          description: The stored trace, whose values are exact fractions.
      required:
      - document
      - notes
      - readings
      - steps
      - summary
    TransferAllocation:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        allocation:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        day:
          type: string
          format: date
          example: '2025-03-01'
          description: A New York day. From this day.
        to_account:
          type: string
          maxLength: 200
          example: '007'
          description: Any number that the account has had. Leading zeros count.
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW. The part. Leave it out for all of it.
        new_name:
          type: string
          maxLength: 200
          example: A1
          description: Text. The name of the part.
        enroll:
          type: boolean
          default: false
          description: Enrolls the account on any of these days that it is not.
        unenroll:
          type: boolean
          default: false
          description: Ends the enrollment of an account that loses it all, on days
            that no other covers.
      type: object
      description: Transfer an allocation, or a part of it, to another account.
      required:
      - allocation
      - day
      - to_account
      additionalProperties: false
    TypicalDaysBody:
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        month:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        day_type:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        hour:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: A New York day. Blank is from the beginning.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        url:
          type: string
          description: Ignored, so that a row can be sent back as it came.
        etag:
          type: string
          example: '"31"'
          description: Ignored, so that a row can be sent back as it came.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Ignored, so that a row can be sent back as it came.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - day_type
      - hour
      - kw
      - meter
      - month
      additionalProperties: false
    TypicalDaysEdit:
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        month:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        day_type:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        hour:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: A New York day. Blank is from the beginning.
        withdrawn:
          type: boolean
          default: false
          description: Takes the row with this key off the file.
        etag:
          type: string
          example: '"31"'
          description: Refuses the change unless the row has this ETag.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - day_type
      - hour
      - meter
      - month
      additionalProperties: false
    TypicalDaysRow:
      type: object
      properties:
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        month:
          type: integer
          minimum: 1
          maximum: 12
          example: 12
        day_type:
          type: string
          enum:
          - WKDAY
          - WKEND
          example: WKDAY
        hour:
          type: integer
          minimum: 1
          maximum: 24
          example: 24
        kw:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          maxLength: 40
          example: '100'
          description: A decimal, in kW.
        first_day:
          type: string
          format: date
          example: '2025-03-01'
          nullable: true
          description: A New York day. Blank is from the beginning.
        url:
          type: string
          format: uri
          description: Where to get, change or withdraw this row.
        etag:
          type: string
          example: '"31"'
          description: For If-Match.
        version:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 31
          format: int64
          description: Finds its source and history under /input-versions/.
      required:
      - day_type
      - etag
      - first_day
      - hour
      - kw
      - meter
      - month
      - url
      - version
    TypicalDaysRowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          description: The next page, or null on the last.
        next_cursor:
          type: string
          example: WyIxMDAiXQ
          nullable: true
          description: Send it as `cursor` for the next page. Null on the last.
        results:
          type: array
          items:
            $ref: '#/components/schemas/TypicalDaysRow'
      required:
      - next
      - next_cursor
      - results
    Undecided:
      type: object
      properties:
        result:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 2
          format: int64
          description: Its id.
        detail:
          type: string
          example: It is already approved.
          description: Why it was left as it is.
      required:
      - detail
      - result
    UndoOutcome:
      type: object
      properties:
        summary:
          type: string
          example: 'periods: 1 changed'
          description: The counts, in words.
        counts:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
          example:
            periods:
              changed: 1
          description: By table, how many rows or intervals are added, changed, unchanged
            or withdrawn.
        notices:
          type: array
          items:
            type: string
            example: a value is rounded
          description: What was assumed, rounded or left out.
        cautions:
          type: array
          items:
            $ref: '#/components/schemas/Caution'
        stale:
          type: array
          items:
            $ref: '#/components/schemas/Affected'
        intervals:
          type: array
          items:
            $ref: '#/components/schemas/IntervalReversal'
        rows:
          type: array
          items:
            $ref: '#/components/schemas/RowReversal'
      required:
      - cautions
      - counts
      - intervals
      - notices
      - rows
      - stale
      - summary
    Undoing:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          minLength: 1
          description: Why, for the audit trail.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - reason
      additionalProperties: false
    Upload:
      properties:
        decimal:
          type: string
          enum:
          - point
          - comma
          description: The decimal mark, where in doubt.
        dates:
          type: string
          enum:
          - month-first
          - day-first
          description: The order of a date, where in doubt.
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        file:
          type: array
          items:
            type: string
            format: binary
          description: CSV, gzip, zip, workbooks or Green Button XML.
          minItems: 1
        meter:
          type: string
          maxLength: 200
          example: ''
          description: The meter, for a file that names none.
        unit:
          type: string
          enum:
          - Wh
          - kWh
          - MWh
          - W
          - kW
          - MW
          description: The unit, for a file that names none.
        stamps:
          type: string
          enum:
          - start
          - end
          description: Which end of an interval is stamped.
        timezone:
          type: string
          example: ''
          description: 'Of stamps with no offset: EST, UTC or a name.'
        minutes:
          type: integer
          minimum: 1
          maximum: 9999
          example: 15
          description: The length of an interval.
        skip_unknown:
          type: boolean
          default: false
          description: Set aside the readings of unknown meters.
        over_edits:
          type: boolean
          default: false
          description: Bring back the very values that people edited away.
        description:
          type: string
          example: '{"table": "periods", "columns": {"account": "ACCT_NO", "first_day":
            "FROM_DT", "last_day": "READ_DT"}, "ends_exclusive": true}'
          description: The files' layout, as JSON. Its parts are table, header_row,
            columns, constants, codes, pad, unit, stamps, timezone, minutes, decimal,
            dates, ends_exclusive, values, rollover and sections.
        layout:
          type: string
          minLength: 1
          maxLength: 200
          example: Billing
          default: ''
          description: A saved layout, for what `description` leaves out.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - file
      additionalProperties: false
    UpstreamCause:
      type: object
      properties:
        result:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: The id of a result that it builds on.
        inputs:
          type: array
          items:
            $ref: '#/components/schemas/InputVersion'
        notes:
          type: array
          items:
            type: string
            example: Its version 2 was approved by reviewer in event 9.
          description: Other causes.
      required:
      - inputs
      - notes
      - result
    Verdict:
      properties:
        decision:
          type: string
          enum:
          - approved
          - rejected
          - waived
          - revoked
          description: '`waived` lets the version of record stand. `revoked` takes
            back an approval that has not gone out, with those tied to it.'
        comment:
          type: string
          maxLength: 2000
          example: Checked
          default: ''
          description: Needed for all but a plain approval.
        beyond_limit:
          type: boolean
          default: false
          description: Approve rebills past a back-billing limit. That also takes
            a comment.
        seen:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 9
          format: int64
          description: As `outstanding/` or `corrections/` gave it before you looked
            at the results. One that another reviewer has decided since is then refused.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - decision
      additionalProperties: false
    Verification:
      type: object
      properties:
        head:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 12
          format: int64
          description: The last event.
        head_hash:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: Its hash, to note as an anchor.
        replayed:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          example: 1
          format: int64
          description: How many results were computed again.
        faults:
          type: array
          items:
            type: string
            example: result 1 has a trace that was changed
          description: Empty if the ledger is sound.
        corrections:
          type: array
          items:
            type: string
            example: ''
          description: Results that a later version of a rule gives otherwise.
        not_replayed:
          type: object
          additionalProperties:
            type: integer
          example: {}
          description: By rule that is not installed, the results whose seals and
            inputs alone were checked.
      required:
      - corrections
      - faults
      - head
      - head_hash
      - not_replayed
      - replayed
    WithdrawAllocation:
      properties:
        reason:
          type: string
          maxLength: 2000
          example: Corrected by the meter shop
          default: ''
          description: Why, for the audit trail.
        previewed:
          type: string
          example: 9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b9f2b
          description: A preview's fingerprint. The action is refused if it would
            now do anything else.
        allocation:
          type: string
          maxLength: 200
          example: A1
          description: Text.
        last_day:
          type: string
          format: date
          example: '2025-03-31'
          description: A New York day. The last day of service.
        unenroll:
          type: boolean
          default: false
          description: Ends the enrollment of an account that loses it all, on days
            that no other covers.
      type: object
      description: End an allocation after a day.
      required:
      - allocation
      - last_day
      additionalProperties: false
    SentPriceWithdrawal:
      properties:
        withdrawn:
          type: boolean
          enum:
          - true
        zone:
          type: string
          enum:
          - WEST
          - GENESE
          - CENTRL
          - NORTH
          - MHK VL
          - CAPITL
          - HUD VL
          - MILLWD
          - DUNWOD
          - N.Y.C.
          - LONGIL
          - A
          - B
          - C
          - D
          - E
          - F
          - G
          - H
          - I
          - J
          - K
          example: GENESE
          description: NYISO's name for the zone, or its letter.
        start:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
          description: ISO 8601 with an offset, or New York clock time.
        lbmp:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '38.41'
          description: The day-ahead price, in $/MWh.
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - start
      - zone
      - withdrawn
      additionalProperties: false
    SentReadingWithdrawal:
      properties:
        withdrawn:
          type: boolean
          enum:
          - true
        meter:
          type: string
          maxLength: 200
          example: M-007
          description: A meter's number.
        start:
          type: string
          pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$
          example: '2025-03-03T14:00:00-05:00'
          description: ISO 8601 with an offset, or New York clock time.
        minutes:
          type: integer
          minimum: 1
          maximum: 46080
          example: 15
          description: The interval's length.
        kwh:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          example: '41.25'
          description: The energy, in kWh. It is rounded to 6 places.
        quality:
          type: string
          enum:
          - actual
          - estimated
          - edited
          default: actual
          description: How it was come by.
        direction:
          type: string
          enum:
          - delivered
          - received
          example: delivered
          default: delivered
      type: object
      description: What a client sends. A name that is not known is an error, since
        it may be a mistyped one.
      required:
      - meter
      - start
      - withdrawn
      additionalProperties: false
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: From `leafledger token add`.
  responses:
    Problem400:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:invalid
            title: Invalid
            status: 400
            detail: A parameter or field is unknown, missing or malformed.
            errors:
            - detail: A parameter or field is unknown, missing or malformed.
              field: ''
              file: ''
              line: 0
      description: A parameter or field is unknown, missing or malformed.
    Problem401:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:unauthenticated
            title: Unauthenticated
            status: 401
            detail: The token is missing, unknown, expired or revoked.
            errors:
            - detail: The token is missing, unknown, expired or revoked.
              field: ''
              file: ''
              line: 0
      description: The token is missing, unknown, expired or revoked.
      headers:
        WWW-Authenticate:
          schema:
            type: string
          description: The scheme, which is Bearer.
    Problem409:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:exists
            title: Exists
            status: 409
            detail: The record exists already, or a request with this Idempotency-Key
              is still at work.
            errors:
            - detail: The record exists already, or a request with this Idempotency-Key
                is still at work.
              field: ''
              file: ''
              line: 0
      description: The record exists already, or a request with this Idempotency-Key
        is still at work.
    Problem422:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:refused
            title: Refused
            status: 422
            detail: The request is well formed, but refused. Nothing of it is stored.
            errors:
            - detail: The request is well formed, but refused. Nothing of it is stored.
              field: ''
              file: ''
              line: 0
      description: The request is well formed, but refused. Nothing of it is stored.
    Problem429:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:rate-limited
            title: Rate limited
            status: 429
            detail: The token is over its rate. Retry-After says how many seconds
              to wait.
            errors:
            - detail: The token is over its rate. Retry-After says how many seconds
                to wait.
              field: ''
              file: ''
              line: 0
      description: The token is over its rate. Retry-After says how many seconds to
        wait.
      headers:
        Retry-After:
          schema:
            type: string
          description: How many seconds to wait.
    Problem503:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:unavailable
            title: Unavailable
            status: 503
            detail: The database is out of reach. Try again.
            errors:
            - detail: The database is out of reach. Try again.
              field: ''
              file: ''
              line: 0
      description: The database is out of reach. Try again.
      headers:
        Retry-After:
          schema:
            type: string
          description: How many seconds to wait.
    Problem403:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:forbidden
            title: Forbidden
            status: 403
            detail: The token, or its user's role, does not allow this.
            errors:
            - detail: The token, or its user's role, does not allow this.
              field: ''
              file: ''
              line: 0
      description: The token, or its user's role, does not allow this.
    Problem413:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:too-large
            title: Too large
            status: 413
            detail: The body is too large.
            errors:
            - detail: The body is too large.
              field: ''
              file: ''
              line: 0
      description: The body is too large.
    Problem415:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:unsupported-media-type
            title: Unsupported media type
            status: 415
            detail: The body is of another media type.
            errors:
            - detail: The body is of another media type.
              field: ''
              file: ''
              line: 0
      description: The body is of another media type.
    Problem404:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:not-found
            title: Not found
            status: 404
            detail: There is no such record.
            errors:
            - detail: There is no such record.
              field: ''
              file: ''
              line: 0
      description: There is no such record.
    Problem412:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:changed-since
            title: Changed since
            status: 412
            detail: The record has changed since it had the ETag in If-Match.
            errors:
            - detail: The record has changed since it had the ETag in If-Match.
              field: ''
              file: ''
              line: 0
      description: The record has changed since it had the ETag in If-Match.
    Problem428:
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
          example:
            type: urn:leafledger:problem:etag-needed
            title: Etag needed
            status: 428
            detail: If-Match is missing.
            errors:
            - detail: If-Match is missing.
              field: ''
              file: ''
              line: 0
      description: If-Match is missing.
