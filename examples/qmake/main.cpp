#include <QCoreApplication>
#include <QSqlQuery>
#include <QVariant>
#include <cstdio>

int main(int argc, char **argv) {
  QCoreApplication application(argc, argv);
  if (!QSqlDatabase::addDatabase("QSQLITE").open()) return 1;
  QSqlQuery query("select 'Hello from mplayer'");
  return !query.next() || puts(qPrintable(query.value(0).toString())) < 0;
}
