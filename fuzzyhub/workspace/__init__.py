"""A planner's work in the dashboard: the study, its runs, uploads and trials. It knows no Streamlit."""
