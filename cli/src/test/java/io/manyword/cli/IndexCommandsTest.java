package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.KeyedTable;
import io.manyword.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class IndexCommandsTest extends CommandTestBase {
    @BeforeEach
    void importOrders() throws IOException {
        write("""
                id,side,price,owner
                1,buy,10.50,ann
                2,sell,11.00,bob
                3,buy,9.75,"cy, jr"
                4,buy,10.50,dee
                5,buy,-2.00,eve
                """);
        run(0, "import @a.mw t @in.csv --key id");
        run(0, "index create @a.mw t book side, price desc");
    }

    @Test
    void anIndexIsCreatedListedAndDropped() {
        Result created = run("index create @a.mw t owners owner --unique --json");
        assertThat(created.err()).startsWith("Indexing 5 rows\n");
        assertThat(created.out())
                .matches(
                        "\\{\"table\":\"t\",\"name\":\"owners\",\"fields\":\"owner\",\"unique\":true,\"bytes\":\\d+}\n");
        assertThat(run(0, "index create @a.mw t owners owner --unique --json")).isEqualTo(created.out());
        run(0, "create @a.mw u --key-type long --layout n:long");
        run(0, "create @a.mw q --queue 1 --layout n:long");
        String both = run(0, "index list @a.mw");
        assertThat(both).startsWith("indexes: 2\n  table: t; name: book; fields: side, price desc; unique: false;");
        assertThat(run(0, "index list @a.mw t")).isEqualTo(both);
        assertThat(run(0, "info @a.mw")).contains(both);
        assertThat(run(0, "index list @a.mw u --json")).isEqualTo("{\"indexes\":[]}\n");
        assertThat(run(0, "index drop @a.mw t book")).isEqualTo("dropped: book\n");
        assertThat(run(2, "index drop @a.mw t book")).contains("no index \"book\", only \"owners\"");
        assertThat(run(2, "index")).contains("Missing required subcommand");
        run(0, "verify @a.mw");
    }

    @Test
    void scanAndExportGiveTheSameRanges() {
        String cases = """
                --limit 9 | 1 4 3 5 2
                --reverse | 2 5 3 4 1
                --limit 0 |
                --prefix buy | 1 4 3 5
                --prefix buy --reverse --limit 2 | 5 3
                --prefix buy --from 10.5 --to 9.75 | 1 4 3
                --prefix buy --after 10.5 | 3 5
                --prefix buy --before -2 | 1 4 3
                --prefix buy --from 10.499 --to -1e30 --reverse | 5 3
                --prefix buy --prefix 10.5 --after 1 | 4
                --prefix buy --prefix 10.5 --prefix 1 | 1
                --from c --before something-longer | 2
                """;
        cases.lines().map(line -> line.split(" \\| ?", -1)).forEach(range -> {
            String rows = run(0, "scan @a.mw t book " + range[0]);
            assertThat(keysOf(rows)).as(range[0]).isEqualTo(range[1]);
            assertThat(run(0, "export @a.mw t --index book " + range[0])).isEqualTo(rows);
        });
    }

    @Test
    void scanHasTheFormsOfExportAndSeesEveryWrite() {
        run(0, "put @a.mw t 2 side=buy owner==x");
        run(0, "remove @a.mw t 1");
        assertThat(run(0, "scan @a.mw t book --limit 2 --key id"))
                .isEqualTo("id,side,price,owner\n2,buy,11.00,'=x\n4,buy,10.50,dee\n");
        assertThat(run(0, "scan @a.mw t book --limit 1 --json"))
                .isEqualTo("{\"key\":2,\"side\":\"buy\",\"price\":11.00,\"owner\":\"=x\"}\n");
    }

    @Test
    void boundsOfEveryTypeAreRead() {
        run(0, "create @a.mw u --key-type bytes(2) --layout f:boolean,x:double,key:int");
        run(0, "put @a.mw u 00ff f=true x=NaN key=1");
        run(0, "put @a.mw u 01 f=true x=NaN key=1");
        run(0, "put @a.mw u 02 f=true x=1e300 key=1");
        run(0, "index create @a.mw u all f,x,value.key");
        assertThat(keysOf(run(0, "scan @a.mw u all --key k --prefix TRUE --before Infinity")))
                .isEqualTo("02");
        assertThat(keysOf(run(0, "scan @a.mw u all --key k --prefix true --prefix NaN --prefix 1 --after 00FF")))
                .isEqualTo("01");
    }

    @Test
    void anEmptyRangeSaysHowItWasUnderstood() {
        assertThat(run("scan @a.mw t book --prefix buy --from 9 --before 11"))
                .isEqualTo(new Result(
                        0,
                        "key,side,price,owner\n",
                        "No row has side = \"buy\" and price <= \"9\" and price > \"11\".\n"));
    }

    @Test
    void eachRemedyHelps() {
        String cases = """
                scan @a.mw t o | Create it with "manyword index create" | index create @a.mw t o owner | scan @a.mw t o
                scan @a.mw t book --prefix buy --from x | Correct it | scan @a.mw t book --prefix buy --from 1
                scan @a.mw t o --prefix a --prefix 1 --to 1 | Leave out a --prefix | scan @a.mw t o --prefix a --to 1
                scan @a.mw t o --limit -1 | at least 0 | scan @a.mw t o --limit 0
                scan @a.mw t o --key side | another heading | scan @a.mw t o --key id
                export @a.mw t --reverse | with --index | export @a.mw t --reverse --index o
                index create @a.mw t p cost | can have side, price, owner, key | index create @a.mw t p price,side
                scan @a.mw t p --from buy | a --prefix for each field | scan @a.mw t p --prefix 10.5 --from buy
                index create @a.mw t q side price | commas between | index create @a.mw t q side, price
                index create @a.mw t q side | drop it first | index drop @a.mw t q | index create @a.mw t q side
                index create @a.mw t u price --unique | keys 1 and 4 | remove @a.mw t 4 | index create @a.mw t u price --unique
                put @a.mw t 6 price=11 | Change or remove | put @a.mw t 2 price=12 | put @a.mw t 6 price=11
                """;
        cases.lines().map(line -> line.split(" \\| ")).forEach(steps -> {
            Result refused = run(steps[0]);
            assertThat(refused).isEqualTo(new Result(2, "", refused.err()));
            assertThat(refused.err()).contains(steps[1]);
            for (int step = 2; step < steps.length; step++) {
                run(0, steps[step]);
            }
        });
    }

    @Test
    void oneIndexTooManyNeedsAnotherDropped() {
        try (Store store = Store.open(directory.resolve("a.mw"))) {
            KeyedTable table = store.keyedTable("t");
            for (int i = 1; i < 32; i++) {
                table.index("i" + i, "side");
            }
        }
        assertThat(run(1, "index create @a.mw t more side"))
                .contains("Drop one")
                .doesNotContain("bug");
        run(0, "index drop @a.mw t i1");
        run(0, "index create @a.mw t more side");
    }

    @Test
    void importFindsWhatAUniqueIndexWouldRefuseBeforeItWrites() throws IOException {
        run(0, "index create @a.mw t owners owner --unique");
        String before = run(0, "scan @a.mw t book");
        String again = "import @a.mw t @in.csv --key id";
        assertThat(run(0, again)).contains("replaced: 5");

        write("id,side,price,owner\n6,buy,1,fay\n7,buy,1,fay\n");
        assertThat(run(2, again))
                .contains("in.csv, line 3: the unique index owners", "owner \"fay\"", "key 6 has that earlier in");
        write("id,side,price,owner\n6,buy,1,fay\n7,buy,1,bob\n");
        assertThat(run(2, again)).contains("line 3", "key 2 has that in the table", "remove one of the two");
        assertThat(run(2, "import @a.mw t @in.csv --append")).contains("line 3", "key 2 has that in the table");
        assertThat(run(0, "scan @a.mw t book")).isEqualTo(before);
        run(0, "remove @a.mw t 2");
        run(0, again);

        write("id,side,price,owner\n6,buy,1,bob\n7,buy,1,fay\n");
        assertThat(run(2, again)).contains("\"manyword index drop\"");
        run(0, "index drop @a.mw t owners");
        run(0, again);
        run(0, "index create @a.mw t owners owner --unique");
        assertThat(keysOf(run(0, "scan @a.mw t owners"))).isEqualTo("1 6 3 4 5 7");
    }

    @Test
    void aDuplicateThatAnotherWriterMakesStopsTheImport() throws IOException {
        run(0, "index create @a.mw t owners owner --unique");
        write("id,side,price,owner\n6,buy,1,fay\n");
        String command = "import @a.mw t @in.csv --key id";
        Result raced = runInterrupted(command, "Writing", () -> run(0, "put @a.mw t 9 owner=fay"));
        assertThat(raced.code()).isEqualTo(1);
        assertThat(raced.err()).contains("stopped after 0 rows", "keys 6 and 9", "import the file again");
        run(0, "remove @a.mw t 9");
        run(0, command);

        write("side,price,owner\nbuy,1,gus\nbuy,1,hal\n");
        String append = "import @a.mw t @in.csv --append";
        assertThat(runInterrupted(append, "Writing", () -> run(0, "put @a.mw t 1 owner=hal"))
                        .err())
                .contains("stopped after 1 row.", "the remaining rows with --append");
        run(0, "put @a.mw t 1 owner=ann");
        write("side,price,owner\nbuy,1,hal\n");
        run(0, append);
        assertThat(keysOf(run(0, "scan @a.mw t owners --from g"))).isEqualTo("7 8");
    }

    private static String keysOf(String csv) {
        return csv.lines()
                .skip(1)
                .map(line -> line.substring(0, line.indexOf(',')))
                .collect(Collectors.joining(" "));
    }

    private void write(String text) throws IOException {
        Files.writeString(directory.resolve("in.csv"), text);
    }
}
