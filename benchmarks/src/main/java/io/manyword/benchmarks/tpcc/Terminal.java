package io.manyword.benchmarks.tpcc;

import io.manyword.benchmarks.tpcc.Request.Kind;
import java.sql.SQLException;

/** Makes up the transactions of one process in the standard mix, and counts those that committed. */
final class Terminal {
    final Request request = new Request();
    final Screen screen = new Screen();
    private final Scale scale;
    private final Chance chance;
    private final int firstHome;
    private final int lastHome;
    private long transactions;
    private long orders;
    private long payments;

    /** Processes are numbered from 0. They divide the warehouses among them, and share one only if there are too few. */
    Terminal(Scale scale, int process, int processes) {
        this.scale = scale;
        chance = new Chance(scale, process + 1L);
        firstHome = 1 + process * scale.warehouses() / processes;
        lastHome = Math.max(firstHome, (process + 1) * scale.warehouses() / processes);
        request.historyKey = (process + 1L) << 40;
    }

    void runOne(Database database, long now) throws SQLException {
        request.now = now;
        makeUp();
        boolean committed = database.run(request, screen);
        transactions++;
        orders += committed && request.kind == Kind.NEW_ORDER ? 1 : 0;
        payments += request.kind == Kind.PAYMENT ? 1 : 0;
    }

    Tally tally() {
        return new Tally(transactions, orders, payments);
    }

    private void makeUp() {
        request.warehouse = chance.between(firstHome, lastHome);
        request.district = chance.between(1, Scale.DISTRICTS);
        request.customerWarehouse = request.warehouse;
        request.customerDistrict = request.district;
        int draw = chance.between(1, 100);
        if (draw <= 45) {
            newOrder();
        } else if (draw <= 88) {
            payment();
        } else if (draw <= 92) {
            request.kind = Kind.ORDER_STATUS;
            chooseCustomer();
        } else if (draw <= 96) {
            request.kind = Kind.DELIVERY;
            request.carrier = chance.between(1, 10);
        } else {
            request.kind = Kind.STOCK_LEVEL;
            request.threshold = chance.between(10, 20);
        }
    }

    private void newOrder() {
        request.kind = Kind.NEW_ORDER;
        request.customer = chance.customer();
        request.lines = chance.between(5, Request.MAX_LINES);
        request.allLocal = true;
        for (int line = 0; line < request.lines; line++) {
            request.items[line] = chance.item();
            request.suppliers[line] = chance.warehouse(request.warehouse, 1);
            request.quantities[line] = chance.between(1, 10);
            request.allLocal &= request.suppliers[line] == request.warehouse;
        }
        if (chance.percent(1)) {
            request.items[request.lines - 1] = scale.items() + 1;
        }
    }

    private void payment() {
        request.kind = Kind.PAYMENT;
        if (chance.percent(15)) {
            request.customerWarehouse = chance.warehouse(request.warehouse, 100);
            request.customerDistrict = chance.between(1, Scale.DISTRICTS);
        }
        chooseCustomer();
        request.amount = chance.between(100, 500_000);
        request.historyKey++;
    }

    private void chooseCustomer() {
        request.lastName = chance.percent(60) ? chance.anyLastName(Chance.NAME_SHIFT_OF_RUN) : null;
        request.customer = chance.customer();
    }
}
