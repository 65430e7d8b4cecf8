package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyedTable;
import io.manyword.Store;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** The commands alter and clear, and the alters that import suggests. */
class AlterCommandTest extends CommandTestBase {
    @Test
    void fieldsAndNameChangeBesideAnOldProgram() {
        run(0, "create @a.mw t --key-type long --layout qty:int,price:decimal(2),note:text(4)");
        run(0, "put @a.mw t 1 qty=5 price=1.25 note=x");
        String alter = "alter @a.mw t --add venue:text --default venue=XNAS --change price:decimal(4)"
                + " --rename qty=shares --remove note --name u --json";
        try (Store store = Store.open(directory.resolve("a.mw"));
                Client client = store.connect()) {
            KeyedTable old = store.keyedTable("t");

            assertThat(run(0, alter + " --dry-run")).contains("\"wouldChange\":true");
            assertThat(old.name()).isEqualTo("t");
            assertThat(run(0, alter)).contains("\"changed\":true", "shares:int, price:decimal(4), venue:text");
            assertThat(run(0, alter)).contains("\"changed\":false");

            assertThat(run(0, "get @a.mw u 1")).contains("1.2500", "XNAS");
            assertThat(old.get(client, 1).get(old.layout().intField("qty"))).isEqualTo(5);
            run(0, "clear @a.mw u");
            assertThat(old.size(client)).isZero();
        }
    }

    @Test
    void mistakesChangeNothing() {
        run(0, "create @a.mw t --rows 3 --layout a:decimal(2),b:int");
        run(0, "create @a.mw q --queue 3 --layout a:int");
        run(0, "put @a.mw t 2 a=1.25");

        assertThat(run(2, "alter @a.mw t --change a:decimal(1) --dry-run")).contains("row 2 has 1.25");
        assertThat(run(2, "alter @a.mw t --layout a:decimal(2)")).contains("b:int", "--remove");
        assertThat(run(2, "alter @a.mw t --change c:int")).contains("no field");
        assertThat(run(2, "alter @a.mw t --add b:long")).contains("--change");
        assertThat(run(2, "alter @a.mw t --add c:int --default c=x")).contains("not of type int");
        assertThat(run(2, "alter @a.mw t --add c:int --size 2")).contains("shrink");
        assertThat(run(2, "alter @a.mw t --add c:int --name q")).contains("already");
        assertThat(run(2, "alter @a.mw t")).contains("--add");
        assertThat(run(2, "alter @a.mw none --size 5")).contains("no object");
        assertThat(run(2, "clear @a.mw t")).contains("keyed table or a queue");
        assertThat(run(2, "create @a.mw t --rows 3 --layout a:int")).contains("use \"manyword alter\"");

        assertThat(run(0, "alter @a.mw t --size 5 --json"))
                .contains("\"layout\":\"a:decimal(2), b:int\"", "\"size\":5");
        run(0, "put @a.mw t 4 b=1");
    }

    @Test
    void importNamesTheAlterThatLetsItThrough() throws IOException {
        run(0, "create @a.mw t --key-type long --layout n:int,price:decimal(1),code:text(2)");
        Files.writeString(directory.resolve("in.csv"), "id,n,price,code,fee\n1,3000000000,1.25,abc,0.5\n2,1,,x,1\n");

        for (String field : new String[] {"price:decimal(2)?", "n:long", "code:text"}) {
            assertThat(run(2, "import @a.mw t @in.csv --key id").replace("'", ""))
                    .contains("manyword alter", "t --change " + field);
            run(0, "alter @a.mw t --change " + field);
        }
        assertThat(run("import @a.mw t @in.csv --key id").err())
                .contains("manyword alter", "t --add 'fee:decimal(1)?'");
        run(0, "alter @a.mw t --add fee:decimal(1)?");
        run(0, "import @a.mw t @in.csv --key id");

        assertThat(run(0, "export @a.mw t --key id")).contains("1,3000000000,1.25,abc,0.5");
    }

    @Test
    void fileOfAnEarlierLayoutLeavesTheNewFieldsAlone() throws IOException {
        run(0, "create @a.mw t --key-type long --layout qty:int");
        run(0, "alter @a.mw t --rename qty=shares --add fee:long?");
        run(0, "index create @a.mw t fees fee --unique");
        run(0, "index create @a.mw t sizes shares --unique");
        run(0, "put @a.mw t 1 shares=1 fee=9");
        Files.writeString(directory.resolve("in.csv"), "id,qty\n1,5\n2,6\n");

        assertThat(run(2, "import @a.mw t @in.csv --key id")).contains("give its earlier layout with --layout");
        run(0, "import @a.mw t @in.csv --key id --layout qty:int");

        assertThat(run(0, "export @a.mw t --key id").lines()).contains("1,5,9", "2,6,");
        Files.writeString(directory.resolve("in.csv"), "id,qty\n3,5\n");
        assertThat(run(2, "import @a.mw t @in.csv --key id --layout qty:int")).contains("the unique index sizes");
    }
}
