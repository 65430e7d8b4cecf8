package io.manyword.cli.store;

import io.manyword.Field;
import io.manyword.KeyedTable;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.cli.console.BadInputException;
import java.io.IOException;
import java.util.Map;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Sets fields of one row in one transaction. */
@Command(
        name = "put",
        description = "Set fields of a row atomically. A new key is added.",
        footer = "  manyword put bank.mw orders 7 amount=12.50")
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class PutCommand extends ObjectCommand {
    @Parameters(
            index = "2",
            paramLabel = "KEY",
            description = "The key, or a table's row number. Write a composite key as AAPL,2024-01-02.")
    private String key;

    @Parameters(
            index = "3..*",
            arity = "1..*",
            paramLabel = "FIELD=VALUE",
            description = "Other fields keep their values. In a field that allows it, null is null.")
    private Map<String, String> values;

    @Override
    int run() throws IOException {
        try {
            output.report(write(store -> {
                Function<Transaction, Row> finder = finder(store);
                return store.compute(transaction -> GetCommand.describe(fill(finder.apply(transaction))));
            }));
        } catch (ArithmeticException e) {
            throw new BadInputException(String.valueOf(e.getMessage()));
        }
        return 0;
    }

    private Function<Transaction, Row> finder(Store store) {
        if (isTable(store, name)) {
            Table table = store.table(name);
            long index = index(store, name, key);
            return transaction -> transaction.row(table, index);
        }
        KeyedTable table = store.keyedTable(name);
        Object parsed = Keys.parse(table.keyType(), key);
        return transaction -> Keys.upsert(table, transaction, parsed);
    }

    private Row fill(Row row) {
        values.forEach((fieldName, text) -> {
            Field field = row.layout().field(fieldName);
            row.setObject(field, Values.parseOrNull(field.type(), text));
        });
        return row;
    }
}
