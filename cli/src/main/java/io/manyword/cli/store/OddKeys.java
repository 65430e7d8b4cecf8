package io.manyword.cli.store;

import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.InputRow;
import java.util.ArrayList;
import java.util.List;

/** Finds the few keys without a digit among keys such as dates. They often mark rows of units, totals or balances. */
final class OddKeys {
    private static final int MAX_ODD = 3;

    private final Column column;
    private final List<InputRow> odd = new ArrayList<>();
    private long usual;

    OddKeys(Column column) {
        this.column = column;
    }

    void observe(InputRow row) {
        if (row.text(column).chars().anyMatch(Character::isDigit)) {
            usual++;
        } else if (odd.size() <= MAX_ODD) {
            odd.add(row);
        }
    }

    List<String> notes() {
        return odd.stream()
                .filter(row -> odd.size() <= MAX_ODD && usual > 2L * odd.size())
                .map(row -> "Taking line " + row.line() + " as data, though its key " + Messages.quote(row.text(column))
                        + " is unlike the others. It may be a row of units or totals.")
                .toList();
    }
}
