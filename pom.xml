<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>io.manyword</groupId>
  <artifactId>manyword-parent</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>

  <name>Manyword</name>
  <description>Atomic updates of many words at once, between processes, in a memory-mapped file</description>

  <modules>
    <module>memory</module>
    <module>engine</module>
    <module>storage</module>
    <module>api</module>
    <module>replication</module>
    <module>chronicle</module>
    <module>cli</module>
    <module>contracts</module>
    <module>tests</module>
    <module>benchmarks</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <!-- For a JVM of the build. Most live too briefly for the optimizing compiler to pay, or any compiler for rarely used code. -->
    <thrifty.flags>
      -XX:+IgnoreUnrecognizedVMOptions -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:+UseTransparentHugePages -Xlog:pagesize=off
      -XX:MetaspaceSize=256m -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote
      -XX:Tier3InvocationThreshold=1200 -XX:Tier3MinInvocationThreshold=600 -XX:Tier3CompileThreshold=6000
    </thrifty.flags>
    <!-- The modules that all others wait for leave this empty, and lint.xml checks their sources instead. -->
    <error.prone>-Xplugin:ErrorProne -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=io.manyword -XepExcludedPaths:.*/generated-sources/.*</error.prone>
    <!-- Each JVM takes seconds to warm up, so only a module with many tests raises this. -->
    <test.jvms>1</test.jvms>
    <!-- Lets Agrona reach raw memory. Tests of one kind of access ask for that kind by name. -->
    <raw.access.flag>--add-opens java.base/jdk.internal.misc=ALL-UNNAMED</raw.access.flag>
    <!-- The profiles below switch these on. Maven downloads a plugin that is skipped, but not one that has no phase. -->
    <test.phase>none</test.phase>
    <javadoc.phase>none</javadoc.phase>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.manyword</groupId>
        <artifactId>manyword-memory</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.manyword</groupId>
        <artifactId>manyword-engine</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.manyword</groupId>
        <artifactId>manyword-storage</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.manyword</groupId>
        <artifactId>manyword-api</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.manyword</groupId>
        <artifactId>manyword-replication</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>org.agrona</groupId>
        <artifactId>agrona</artifactId>
        <version>2.6.0</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.0</version>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.3.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.14.1</version>
          <configuration>
            <compilerArgs>
              <!-- Otherwise every JVM generates classes for each shape of concatenation that it meets, which slows its start. -->
              <arg>-XDstringConcat=inline</arg>
            </compilerArgs>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.5.4</version>
          <configuration>
            <argLine>${raw.access.flag} ${thrifty.flags}</argLine>
            <forkCount>${test.jvms}</forkCount>
            <!-- The simulator's tests are long, so they go first. -->
            <runOrder>reversealphabetical</runOrder>
            <useModulePath>false</useModulePath>
            <failIfNoSpecifiedTests>false</failIfNoSpecifiedTests>
            <forkedProcessTimeoutInSeconds>900</forkedProcessTimeoutInSeconds>
          </configuration>
          <executions>
            <execution>
              <id>default-test</id>
              <phase>${test.phase}</phase>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.4.2</version>
        </plugin>
        <plugin>
          <artifactId>maven-shade-plugin</artifactId>
          <version>3.6.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <version>3.8.1</version>
        </plugin>
        <!-- The library modules name these two, and get jars of their sources and their Javadoc. -->
        <plugin>
          <artifactId>maven-source-plugin</artifactId>
          <version>3.3.1</version>
          <executions>
            <execution>
              <phase>verify</phase>
              <goals>
                <goal>jar-no-fork</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-javadoc-plugin</artifactId>
          <version>3.11.2</version>
          <configuration>
            <!-- Checkstyle demands the comments of exported packages. Tags that would say nothing are left out. -->
            <doclint>all,-missing</doclint>
            <quiet>true</quiet>
            <use>false</use>
            <detectOfflineLinks>false</detectOfflineLinks>
            <additionalJOptions>
              <additionalJOption>-J-XX:TieredStopAtLevel=1</additionalJOption>
              <additionalJOption>-J-XX:+UseSerialGC</additionalJOption>
              <additionalJOption>-J-XX:CompileThresholdScaling=5</additionalJOption>
              <additionalJOption>-J-XX:+UnlockDiagnosticVMOptions</additionalJOption>
              <additionalJOption>-J-XX:-BytecodeVerificationRemote</additionalJOption>
            </additionalJOptions>
          </configuration>
          <executions>
            <execution>
              <phase>${javadoc.phase}</phase>
              <goals>
                <goal>jar</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.1.4</version>
        </plugin>
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.5.1</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>

  <profiles>
    <!-- On unless -Dmaven.test.skip is given, so that installing downloads nothing that only the tests need. -->
    <profile>
      <id>tests</id>
      <activation>
        <property>
          <name>!maven.test.skip</name>
        </property>
      </activation>
      <properties>
        <test.phase>test</test.phase>
      </properties>
      <dependencies>
        <dependency>
          <groupId>org.junit.jupiter</groupId>
          <artifactId>junit-jupiter</artifactId>
          <version>5.14.5</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.assertj</groupId>
          <artifactId>assertj-core</artifactId>
          <version>3.27.7</version>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
    <!-- On unless -Dunchecked is given, as the launchers and the README's install command do to build quickly. -->
    <profile>
      <id>checks</id>
      <activation>
        <property>
          <name>!unchecked</name>
        </property>
      </activation>
      <properties>
        <javadoc.phase>verify</javadoc.phase>
      </properties>
      <modules>
        <module>lint.xml</module>
      </modules>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>-Xlint:all</arg>
                    <arg>-Werror</arg>
                    <arg>-XDcompilePolicy=simple</arg>
                    <arg>--should-stop=ifError=FLOW</arg>
                    <arg>${error.prone}</arg>
                  </compilerArgs>
                  <annotationProcessorPaths combine.children="append">
                    <path>
                      <groupId>com.google.errorprone</groupId>
                      <artifactId>error_prone_core</artifactId>
                      <version>2.42.0</version>
                    </path>
                    <path>
                      <groupId>com.uber.nullaway</groupId>
                      <artifactId>nullaway</artifactId>
                      <version>0.12.10</version>
                    </path>
                  </annotationProcessorPaths>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
