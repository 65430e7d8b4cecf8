<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.manyword</groupId>
    <artifactId>manyword-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>manyword-api</artifactId>
  <description>Stores, clients, tables and transactions</description>

  <properties>
    <test.jvms>2</test.jvms>
    <!-- lint.xml runs it on these sources. -->
    <error.prone/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.manyword</groupId>
      <artifactId>manyword-storage</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <!-- The tests count allocations through jdk.management, which the module does not read. -->
              <useModulePath>false</useModulePath>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <configuration>
              <excludedGroups>races</excludedGroups>
              <systemPropertyVariables>
                <commit.styles>DEFAULT,CONTENDED</commit.styles>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <!-- Tests in which threads race run under the optimizing compiler, which reorders what no fence holds. -->
          <execution>
            <id>optimized</id>
            <phase>${test.phase}</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${raw.access.flag} ${thrifty.flags} -XX:TieredStopAtLevel=4</argLine>
              <reportNameSuffix>optimized</reportNameSuffix>
              <forkCount>1</forkCount>
              <groups>races</groups>
            </configuration>
          </execution>
          <!-- The tests run again without raw access, as Java 24 and later do by default, except slow ones that are about files. -->
          <execution>
            <id>var-handle-access</id>
            <phase>${test.phase}</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>-Dmanyword.unsafe=false -Dexpected.access=VAR_HANDLE ${thrifty.flags}</argLine>
              <reportNameSuffix>var-handle</reportNameSuffix>
              <systemPropertyVariables>
                <!-- It differs from the default only when it meets a rival. -->
                <commit.styles>IMPATIENT</commit.styles>
                <junit.jupiter.tempdir.factory.default>io.manyword.InMemoryDirectories</junit.jupiter.tempdir.factory.default>
              </systemPropertyVariables>
              <excludes>
                <exclude>**/CloseTest.java</exclude>
                <exclude>**/CompactSnapshotTest.java</exclude>
                <exclude>**/FileStateTest.java</exclude>
                <exclude>**/JournalMishapsTest.java</exclude>
                <exclude>**/SideFilesTest.java</exclude>
                <exclude>**/StoreOptionsTest.java</exclude>
                <exclude>**/*RoomTest.java</exclude>
                <exclude>**/*VerifyTest.java</exclude>
              </excludes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
