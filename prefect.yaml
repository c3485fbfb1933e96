# Rodal's three schedules, as `rodal deployments` prints them. None of them issues credits.
#
#   prefect worker start --pool rodal --type process --limit 1
#   RODAL_PORTFOLIO=path/to/portfolio RODAL_WAREHOUSE=path/to/warehouse prefect deploy --all
#
# The build step makes both paths absolute, since a worker runs in a folder of its own.
# It also reads RODAL_TIMEZONE and RODAL_LANG.
name: rodal
build:
- rodal.flows.schedules.settings:
    id: rodal
pull: []
deployments:
- name: yearly
  entrypoint: rodal.flows.crediting.crediting_cycle
  parameters:
    portfolio: '{{ rodal.portfolio }}'
    warehouse: '{{ rodal.warehouse }}'
    language: '{{ rodal.language }}'
    timezone: '{{ rodal.timezone }}'
  schedules:
  - cron: 0 4 15 1 *
    timezone: '{{ rodal.timezone }}'
  concurrency_limit: 1
  work_pool:
    name: rodal
- name: monthly
  entrypoint: rodal.flows.recalculation.recalculation
  parameters:
    portfolio: '{{ rodal.portfolio }}'
    warehouse: '{{ rodal.warehouse }}'
    language: '{{ rodal.language }}'
  schedules:
  - cron: 0 5 1 * *
    timezone: '{{ rodal.timezone }}'
  concurrency_limit: 1
  work_pool:
    name: rodal
- name: nightly
  entrypoint: rodal.flows.intake_check.intake_check
  parameters:
    portfolio: '{{ rodal.portfolio }}'
    warehouse: '{{ rodal.warehouse }}'
    language: '{{ rodal.language }}'
  schedules:
  - cron: 0 1 * * *
    timezone: '{{ rodal.timezone }}'
  concurrency_limit: 1
  work_pool:
    name: rodal
